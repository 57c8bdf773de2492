<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tagloom">
    <comment>Tagloom project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="tagloom"/>
    <glob pattern="*.tagloom"/>
    <magic priority="60"><match type="string" offset="68" value="TgLm"/></magic>
  </mime-type>
</mime-info>
