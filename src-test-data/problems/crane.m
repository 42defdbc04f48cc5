% A gantry crane: trolley position and speed, load angle and its rate, and the winch's lag.
% The inputs are the trolley's drive command and a side force on the load.
A = [0  1     0     0     0
     0 -0.4   2.45  0.02  1.25
     0  0     0     1     0
     0  0.16 -4.9  -0.06 -0.5
     0  0     0     0    -8];
B = [0 0; 0 0; 0 0; 0 0.3; 8 0];
C = [1 0 2.5 0 0; 0 0 1 0 0];
D = [0 0; 0 0];
Q = diag([4 1 30 2 0.1]);
R = [0.5 0.1; 0.1 2];
N = [0.1 0; 0 0.05; 0.2 0; 0 0.1; 0 0];
E = diag([1.1 1 0.9 1.05 1.2]) + diag([0.1 0 0.2 0], 1);
p = [-1+1i; -1-1i; -2+2.5i; -2-2.5i; -9];
h = 0.1;
