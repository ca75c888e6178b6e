<?xml version="1.0" encoding="UTF-8"?>
<grammar version="1">
  <comment>Foods with their weights.</comment>
  <mode value="search"/>
  <import source="units"/>
  <annotator name="Food" kind="list" source="foods"/>
  <rule name="Item" before="&#10;&#10;">
    <sequence>
      <ref name="Food"/>
      <ref name="Decimal"/>
      <ref name="Unit"/>
    </sequence>
    <value>{food: Food, amount: Decimal, unit: Unit}</value>
  </rule>
  <example text="rice 2 kg" before="&#10;&#10;"/>
  <bundle>
    <link source="units" to="units@1"/>
    <link source="foods" list="true" to="foods@1.txt"/>
    <module name="units@1">
      <rule name="Unit">
        <literal>kg</literal>
        <value>"kilogram"</value>
      </rule>
    </module>
    <data name="foods@1.txt" base64="true">Y3LobWUgZnJh7mNoZQ0KcmljZQ0K</data>
  </bundle>
</grammar>
