<!-- alfeld-cavity: how far in Re Picard, Newton and the line search get from rest. -->
<case>
  <mesh cells="64" grading="uniform"/>
  <fluid reynolds="1000"/>
  <lid corners="leaky"/>
  <solver method="picard" tolerance="1e-8" max-iterations="200"/>
</case>
