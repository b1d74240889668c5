<!-- alfeld-cavity: Picard-Newton from rest, up to Re 12000 on 32 to 196 cells. -->
<case>
  <mesh cells="128" grading="uniform"/>
  <fluid reynolds="5000"/>
  <lid corners="leaky"/>
  <solver method="picard-newton" tolerance="1e-8" max-iterations="200"/>
</case>
