<?xml version="1.0" encoding="UTF-8"?>
<grammar version="2">
  <comment>What format version 2 adds.</comment>
  <export names="Entry Phone"/>
  <accents value="ignore"/>
  <skip regexp="--[^\n]*"/>
  <rule name="Entry" before="&#10;&#10;">
    <sequence>
      <optional>
        <group label="level">
          <choice>
            <literal>error</literal>
            <literal>warn</literal>
          </choice>
        </group>
      </optional>
      <repeat min="1" max="3">
        <ref name="Phone"/>
      </repeat>
      <ref name="Text" label="note"/>
    </sequence>
  </rule>
  <rule name="Entry" before="&#10;        " written="| [sign:&quot;-&quot;] [n:`\d+`] (&#10;            kg   # metric&#10;          | lb&#10;          ){2,} => sign + n">
    <sequence>
      <group label="sign">
        <literal>-</literal>
      </group>
      <group label="n">
        <regexp>\d+</regexp>
      </group>
      <repeat min="2">
        <choice>
          <literal>kg</literal>
          <literal>lb</literal>
        </choice>
      </repeat>
    </sequence>
    <value>sign + n</value>
  </rule>
  <rule name="Phone">
    <sequence>
      <not-after>
        <choice>
          <sequence>
            <literal>no</literal>
            <literal>.</literal>
          </sequence>
          <literal>size</literal>
        </choice>
      </not-after>
      <regexp>(?P&lt;area&gt;\d{3})(?P&lt;rest&gt;\d{7})</regexp>
      <not>
        <ref name="Unit"/>
      </not>
      <not>
        <touch/>
      </not>
      <repeat min="2" max="2">
        <literal>x</literal>
      </repeat>
    </sequence>
  </rule>
  <rule name="Unit" written="[Unit]  = kg | fl oz | &quot;x{3}&quot;">
    <choice>
      <literal>kg</literal>
      <sequence>
        <literal>fl</literal>
        <literal>oz</literal>
      </sequence>
      <literal>x{3}</literal>
    </choice>
  </rule>
  <example rule="Unit" text="fl oz" before="&#10;&#10;"/>
  <reject rule="Unit" text="fl" now="2026-03-04T09:00"/>
</grammar>
