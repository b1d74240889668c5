<!-- A cavity twice as deep as it is wide, at three Reynolds numbers. deep-cavity-sweep.csv gets a row for each. -->
<case>
  <mesh lower="0 -2" upper="1 0" cells="32 48" grading="chebyshev"/>
  <sweep reynolds="100 400 1000"/>
  <boundary on="ymax" type="velocity" x="1"/>
  <boundary on="xmin, xmax, ymin" type="no-slip"/>
  <probe name="centre" at="0.5 -1"/>
  <line name="depth" from="0.5 -2" to="0.5 0" points="201"/>
</case>
