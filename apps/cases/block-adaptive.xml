<!-- For alfeld-channel: the mesh finds the block's corners, which keep the drag from settling on a fixed one. -->
<case>
  <fluid reynolds="100"/>
  <adapt max-dofs="300000"/>
</case>
