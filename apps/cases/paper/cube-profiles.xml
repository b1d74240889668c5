<!-- alfeld-cavity: the watertight cube, whose centrelines Albensoeder and Kuhlmann (2005) give. -->
<case>
  <mesh dimension="3" cells="11" grading="chebyshev"/>
  <fluid reynolds="1000"/>
  <lid corners="watertight"/>
  <solver method="aa-picard-newton" depth="1" tolerance="1e-8" max-iterations="200"/>
</case>
