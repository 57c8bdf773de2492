@echo off
rem Makes .tagloom files open in this copy of Tagloom, for the current user.
reg add "HKCU\Software\Classes\.tagloom" /ve /d "Tagloom.Project" /f
reg add "HKCU\Software\Classes\Tagloom.Project" /ve /d "Tagloom project" /f
reg add "HKCU\Software\Classes\Tagloom.Project\DefaultIcon" /ve /d "%~dp0tagloom.exe,0" /f
reg add "HKCU\Software\Classes\Tagloom.Project\shell\open\command" /ve /d "\"%~dp0tagloom.exe\" \"%%1\"" /f
