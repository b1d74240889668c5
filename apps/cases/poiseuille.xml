<!-- Water in a slit of 1 mm, driven by 1 Pa, in SI units. The elements hold this flow exactly. -->
<case>
  <constant name="H" value="1e-3"/>
  <constant name="L" value="10e-3"/>
  <constant name="nu" value="1e-6"/>
  <constant name="drop" value="1/1000"/> <!-- pressure over density -->
  <mesh lower="0 0" upper="L H" cells="40 4"/>
  <fluid viscosity="nu"/>
  <boundary on="xmin" type="pressure" value="drop"/>
  <boundary on="xmax" type="pressure" value="0"/>
  <boundary on="ymin, ymax" type="no-slip"/>
  <exact x="drop/(2*nu*L)*y*(H-y)" pressure="drop*(1 - x/L)"/>
</case>
