<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.valence_desktop.client</id>
  <name>Valence Desktop</name>
  <summary>See what is due in your Brightspace courses</summary>
  <developer_name>The Valence Desktop contributors</developer_name>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      Valence Desktop shows the deadlines of all your D2L Brightspace courses in one list, offline too, and reminds you
      of them. It needs only the calendar link that Brightspace gives every learner. If your institution has registered
      the app, it also shows grades and keeps a folder of course files.
    </p>
    <p>Developers get an API console, a request inspector and a tester for sign-on links.</p>
    <p>This project is not affiliated with D2L.</p>
  </description>
  <launchable type="desktop-id">valence-desktop.desktop</launchable>
  <provides>
    <binary>valence-desktop</binary>
    <binary>valence</binary>
  </provides>
  <content_rating type="oars-1.1" />
</component>
