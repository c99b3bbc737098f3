<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <!-- An id must read like a domain. The project has none, and nobody can own one in .local. -->
  <id>local.wdview.wdview</id>
  <!-- AppStream requires this line. It covers this file alone, not the program. -->
  <metadata_license>CC0-1.0</metadata_license>
  <name>wdview</name>
  <summary>Enlarge an image and see what each method does to it</summary>
  <description>
    <p>
      The window shows an image beside its enlargement by WD WENO, an edge-adaptive method, and
      repaints while you drag the method's one parameter. Classic filters and pixel-art scalers are
      there to compare it with.
    </p>
    <ul>
      <li>Enlarge sprites, tiles and animations to exact sizes, with clean transparency</li>
      <li>Map ringing and staircases, and rank the methods on your own images</li>
      <li>Learn how the method works from interactive lessons</li>
    </ul>
  </description>
  <launchable type="desktop-id">wdview.desktop</launchable>
  <provides>
    <binary>wdview</binary>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
