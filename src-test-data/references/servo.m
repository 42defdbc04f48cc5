% Made by Octave 7.3.0, control 3.4.0
hinfsyn.gamma = 0.59018029666554628;
