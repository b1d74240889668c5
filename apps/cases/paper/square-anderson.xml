<!-- alfeld-cavity: AAPicard-Newton from rest, at Re 10000 to 25000 on 128 and 196 cells. -->
<case>
  <mesh cells="128" grading="uniform"/>
  <fluid reynolds="10000"/>
  <lid corners="leaky"/>
  <solver method="aa-picard-newton" depth="1" tolerance="1e-8" max-iterations="200"/>
</case>
