<!-- Kovasznay's exact flow behind a grid. Each step of mesh.refine divides the H1 error by about 4. -->
<case>
  <constant name="Re" value="40"/>
  <constant name="k" value="Re/2 - sqrt(Re^2/4 + 4*pi^2)"/>
  <mesh lower="-0.5 -0.5" upper="1 1.5" cells="24 32"/>
  <fluid reynolds="Re"/>
  <boundary on="xmin, xmax, ymin, ymax" x="1 - exp(k*x)*cos(2*pi*y)" y="k/(2*pi)*exp(k*x)*sin(2*pi*y)"/>
  <exact x="1 - exp(k*x)*cos(2*pi*y)" y="k/(2*pi)*exp(k*x)*sin(2*pi*y)" pressure="-exp(2*k*x)/2"/>
</case>
