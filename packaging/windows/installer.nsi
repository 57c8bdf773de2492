; The installer, for NSIS 3. It installs for one user, with no administrator's rights.
; installer.py defines BUNDLE, ICON, VERSION, KILOBYTES, REMOVALS and OUTPUT.

; Debian's NSIS can make a 64-bit installer, which also runs under a Wine without 32-bit parts.
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include LogicLib.nsh
!include MUI2.nsh
!include x64.nsh

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Tagloom"
!define PROJECT_TYPE "Software\Classes\Tagloom.Project"

Name "Tagloom"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Tagloom"
InstallDirRegKey HKCU "${LISTING}" "InstallLocation"
BrandingText "Tagloom ${VERSION}"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs Tagloom for you alone. It needs no administrator and \
no internet.$\r$\n$\r$\nAn older Tagloom is replaced. Your projects and their backups stay as they are."
!define MUI_FINISHPAGE_RUN "$INSTDIR\tagloom.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your projects and their backups stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows does not let a running program's file be opened for writing.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Tagloom is open. Close it, and then choose Retry." \
      /SD IDCANCEL IDRETRY +2
    Abort "Nothing was changed."
  ${Loop}
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
    MessageBox MB_ICONSTOP "Tagloom needs a 64-bit Windows." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  !insertmacro WaitUntilClosed tagloom.exe
  !insertmacro WaitUntilClosed tagloom-cli.exe
  ; An older version's own uninstaller knows its files. `_?=` makes this wait for it.
  ${If} ${FileExists} "$INSTDIR\Uninstall.exe"
    ExecWait '"$INSTDIR\Uninstall.exe" /S _?=$INSTDIR'
  ${EndIf}

  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}/*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"

  ; The shortcut starts in this folder, and a file dialog must not propose the program's own.
  StrCpy $OUTDIR "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\Tagloom.lnk" "$INSTDIR\tagloom.exe"

  WriteRegStr HKCU "Software\Classes\.tagloom" "" "Tagloom.Project"
  WriteRegStr HKCU "${PROJECT_TYPE}" "" "Tagloom project"
  WriteRegStr HKCU "${PROJECT_TYPE}\DefaultIcon" "" "$INSTDIR\tagloom.exe,0"
  WriteRegStr HKCU "${PROJECT_TYPE}\shell\open\command" "" '"$INSTDIR\tagloom.exe" "%1"'
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; file types have changed

  WriteRegStr HKCU "${LISTING}" "DisplayName" "Tagloom"
  WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${LISTING}" "DisplayIcon" "$INSTDIR\tagloom.exe,0"
  WriteRegStr HKCU "${LISTING}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  WriteRegDWORD HKCU "${LISTING}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
  WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed tagloom.exe
  !insertmacro WaitUntilClosed tagloom-cli.exe
  ; Each file by its name, so that a project which someone has saved among them stays.
  !include "${REMOVALS}"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Tagloom.lnk"
  DeleteRegKey HKCU "Software\Classes\.tagloom"
  DeleteRegKey HKCU "${PROJECT_TYPE}"
  DeleteRegKey HKCU "${LISTING}"
SectionEnd
