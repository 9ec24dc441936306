<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Bern"><coordinates><x>7.45</x><y>46.95</y></coordinates></node>
   <node id="Zürich"><coordinates><x>8.54</x><y>47.38</y></coordinates></node>
   <node id="Wien"><coordinates><x>16.37</x><y>48.21</y></coordinates></node>
   <node id="Milano"><coordinates><x>9.19</x><y>45.46</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1"><source>Bern</source><target>Zürich</target></link>
   <link id="L2"><source>Zürich</source><target>Wien</target></link>
   <link id="L3"><source>Wien</source><target>Milano</target></link>
   <link id="L4"><source>Milano</source><target>Bern</target></link>
   <link id="L5"><source>Zürich</source><target>Milano</target></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>Bern</source><target>Zürich</target><demandValue>100</demandValue></demand>
  <demand id="D2"><source>Bern</source><target>Wien</target><demandValue>400</demandValue></demand>
  <demand id="D3"><source>Zürich</source><target>Milano</target><demandValue>1000</demandValue></demand>
  <demand id="D4"><source>Wien</source><target>Milano</target><demandValue>37.5</demandValue></demand>
 </demands>
</network>
