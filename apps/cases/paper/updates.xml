<!-- alfeld-cavity: updates that do not depend on rounding, to compare codes and linear solvers by. -->
<case>
  <mesh cells="32" grading="uniform"/>
  <fluid reynolds="1000"/>
  <lid corners="leaky"/>
  <solver method="picard-newton" tolerance="1e-8" max-iterations="200"/>
</case>
