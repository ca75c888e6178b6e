<?xml version="1.0" encoding="UTF-8"?>
<grammar version="1">
  <comment>Weights, as shops type them.</comment>
  <root name="Weight"/>
  <mode value="search"/>
  <tokenizer value="aggressive"/>
  <case value="insensitive"/>
  <locale value="en-GB"/>
  <input value="text"/>
  <capture name="Unit" as="Size/Unit"/>
  <import source="./units.esp" as="U"/>
  <annotator name="Old" kind="grammar" source="./old.cfg"/>
  <annotator name="City" kind="list" source="./cities.txt"/>
  <entities source="things"/>
  <rule name="Weight" confidence="0.5" before="&#10;&#10;" written="[Weight]  = [n:Decimal][U.Unit] @confidence(.5) @if(n > 0) => {&#10;  n: n}">
    <sequence>
      <ref name="Decimal" label="n"/>
      <ref name="U.Unit"/>
    </sequence>
    <if>n &gt; 0</if>
    <value>{
  n: n}</value>
  </rule>
  <comment before="  ">grams</comment>
  <rule name="Weight" before="&#10;          " written="| (a | &quot;B&quot;c)? `\d+`* ~ (!x [*])+ () &quot;\u0001&quot;">
    <sequence>
      <optional>
        <choice>
          <literal>a</literal>
          <literal exact="true">B</literal>
        </choice>
      </optional>
      <star>
        <regexp>\d+</regexp>
      </star>
      <touch/>
      <plus>
        <sequence>
          <not>
            <literal>x</literal>
          </not>
          <any/>
        </sequence>
      </plus>
      <sequence/>
      <literal escaped="true">\u0001</literal>
    </sequence>
  </rule>
  <rule name="U.Unit" extend="true">
    <literal>stone</literal>
  </rule>
  <unparsed>[Broken] = (</unparsed>
  <example text="2 kg" before="&#10;&#10;">
    <value>{Weight: [{n: 2}]}</value>
  </example>
  <reject text="kg"/>
  <bundle>
    <link source="./units.esp" to="units.esp"/>
    <link source="./old.cfg" to="old.cfg"/>
    <link source="./cities.txt" list="true" to="cities.txt"/>
    <link from="units.esp" source="./cities.txt" list="true" to="cities.txt"/>
    <module name="units.esp" end="">
      <annotator name="City" kind="list" source="./cities.txt"/>
      <rule name="Unit" before="&#13;&#10;" written="[Unit]=kg">
        <literal>kg</literal>
      </rule>
    </module>
    <data name="old.cfg" base64="true">UyAtPiAnZ3L232UnCg==</data>
    <data name="cities.txt">Köln&#13;
A &amp; B
</data>
  </bundle>
</grammar>
