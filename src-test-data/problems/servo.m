% A motor's speed loop, weighted for mixed sensitivity. The inputs are the reference and
% the voltage; the outputs are the weighted error, the weighted voltage and the error.
A = [-2 4 0; -1 -10 0; -1 0 -0.01];
B = [0 0; 0 10; 1 0];
C = [-0.5 0 1.5; 0 0 0; -1 0 0];
D = [0.5 0; 0 0.2; 1 0];
nmeas = 1;
ncon = 1;
