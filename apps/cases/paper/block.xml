<!-- alfeld-channel: flow past the block, from rest. With refine="2" the mesh has the size of the paper's. -->
<case>
  <mesh refine="0"/>
  <fluid reynolds="100"/>
  <solver method="aa-picard-newton" tolerance="1e-8" max-iterations="200"/>
</case>
