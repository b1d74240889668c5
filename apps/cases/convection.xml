<!-- For alfeld-convection: air in the heated square, from gentle circulation to thin boundary layers.
     convection-sweep.csv gets the Nusselt numbers. -->
<case>
  <fluid prandtl="0.71"/>
  <sweep rayleigh="1e3 1e4 1e5 1e6"/>
  <probe name="centre" at="0.5 0.5"/>
  <line name="mid-height" from="0 0.5" to="1 0.5" points="201"/>
</case>
