<?xml version="1.0" encoding="UTF-8"?>
<case xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="alfeld-case.xsd">
  <!-- Every type of setting. -->
  <constant name="H" value="2*ν"/>
  <constant name="ν" value="1/800"/>
  <mesh cells="24 48" file="é a.msh" grading="Chebyshev" refine="1"/>
  <fluid viscosity="ν"/>
  <source x="24*y*(H-y)" y="x &lt; 1 &amp;&amp; z >= 0 ? sin(pi*x)^2 : max(1, 2)"
          z="-1e-3"/>
  <probe name="wake" at="H / 2, 0.1"/>
</case>
