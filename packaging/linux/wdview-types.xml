<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-wdview-comparison">
    <comment>wdview comparison</comment>
    <icon name="wdview"/>
    <glob pattern="*.wdview"/>
  </mime-type>
  <!-- Desktops know these two only in new releases, or once an editor for them is installed. -->
  <mime-type type="image/x-aseprite">
    <comment>Aseprite image</comment>
    <glob pattern="*.aseprite"/>
    <glob pattern="*.ase"/>
  </mime-type>
  <mime-type type="image/qoi">
    <comment>QOI image</comment>
    <glob pattern="*.qoi"/>
  </mime-type>
</mime-info>
