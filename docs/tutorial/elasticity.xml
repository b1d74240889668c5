<!-- Timoshenko's cantilever under the end load P. Its exact displacement is cubic. -->
<case>
  <constant name="L" value="8"/>
  <constant name="h" value="2"/>
  <constant name="E" value="1000"/>
  <constant name="nu" value="0.25"/>
  <constant name="P" value="-1"/>
  <constant name="I" value="h^3/12"/>
  <beam length="L" height="h"/>
  <mesh along="16" across="4"/>
  <material young="E" poisson="nu"/>
  <support x="P*(2+nu)*y*(h^2/4-y^2)/(6*E*I)" y="P*nu*L*y^2/(2*E*I)"/>
  <traction y="P*(h^2/4-y^2)/(2*I)"/>
</case>
