<!-- alfeld-cavity: the paper's linear solver, GMRES with grad-div and direct inner solves. -->
<case>
  <mesh dimension="3" cells="7" grading="chebyshev"/>
  <fluid reynolds="1000"/>
  <lid corners="leaky"/>
  <solver method="picard-newton" tolerance="1e-8" max-iterations="200"
          linear="gmres" grad-div="100" linear-tolerance="1e-8" picard-linear-tolerance="1e-8"/>
</case>
