<!-- alfeld-cavity: the cube from rest, up to Re 2000. The paper counts 8, 12 and 14 points for 7, 11 and 13 cells. -->
<case>
  <mesh dimension="3" cells="7" grading="chebyshev"/>
  <fluid reynolds="1000"/>
  <lid corners="leaky"/>
  <solver method="picard-newton" tolerance="1e-8" max-iterations="200"/>
</case>
