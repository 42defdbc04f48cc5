module org.example.crane {
  requires dev.poleshift;
}
