<?xml version="1.0" encoding="UTF-8"?>
<grammar version="1">
  <mode value="search"/>
  <annotator name="City" kind="list" source="cities"/>
  <annotator name="Brand" kind="list" source="brands"/>
  <annotator name="River" kind="list" source="rivers"/>
  <annotator name="Island" kind="list" source="islands"/>
  <entities source="music"/>
  <rule name="Name" before="&#10;&#10;">
    <choice>
      <ref name="City"/>
      <ref name="Brand"/>
      <ref name="River"/>
      <ref name="Island"/>
      <ref name="piece"/>
    </choice>
  </rule>
  <bundle>
    <link source="cities" list="true" to="cities@1.csv"/>
    <link source="brands" list="true" to="brands@1.tsv"/>
    <link source="rivers" list="true" to="rivers@1.txt"/>
    <link source="islands" list="true" to="islands@1.txt"/>
    <link source="music" list="true" to="music@1.csv"/>
    <data name="cities@1.csv" base64="true">bmFtZSx2YWx1ZQqTjIueLFRva3lvCouek3MsS3lvdG8K</data>
    <data name="brands@1.tsv" base64="true">//5uAGEAbQBlAAkAdgBhAGwAdQBlAA0ACgB9AWkAdgBvAHQACQB6AGkAdgBvAHQADQAKAA==</data>
    <data name="rivers@1.txt" base64="true">UgBoAPQAbgBlAAoARQBsAGIAZQAKAA==</data>
    <data name="islands@1.txt" base64="true">//4AAMUAAABsAAAAYQAAAG4AAABkAAAACgAAAA==</data>
    <data name="music@1.csv">name,url,type
Für Elise,https://example.org/elise,piece
</data>
  </bundle>
</grammar>
