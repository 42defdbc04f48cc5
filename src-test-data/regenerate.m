function regenerate(folder)
%REGENERATE  Solve the problems in problems/ with this program's own functions.
%   REGENERATE writes references/*.m, and REGENERATE(FOLDER) writes them there.
%   It runs in MATLAB with the Control System Toolbox (hinfsyn needs the Robust
%   Control Toolbox), and in Octave with the control package.
  here = fileparts(mfilename('fullpath'));
  if nargin < 1
    folder = fullfile(here, 'references');
  end
  if exist('OCTAVE_VERSION', 'builtin')
    pkg('load', 'control');
    toolbox = pkg('list', 'control');
    program = ['Octave ' OCTAVE_VERSION ', control ' toolbox{1}.version];
  else
    program = ['MATLAB ' version];
  end
  if ~exist(folder, 'dir')
    mkdir(folder);
  end
  problems = fullfile(here, 'problems');
  write(folder, 'crane', program, designs(problems));
  write(folder, 'mixer', program, analyses(problems));
  if exist('hinfsyn', 'file')
    write(folder, 'servo', program, synthesis(problems));
  end
end

function out = designs(problems)
  eval(fileread(fullfile(problems, 'crane.m')));
  [out.lqr.K, out.lqr.S, out.lqr.P] = lqr(A, B, Q, R, N);
  [out.care.S, ~, out.care.K] = care(A, B, Q, R, N, E);
  [out.c2d.A, out.c2d.B] = ssdata(c2d(ss(A, B, C, D), h));
  [out.dlqr.K, out.dlqr.S, out.dlqr.P] = dlqr(out.c2d.A, out.c2d.B, Q, R, N);
  [out.dare.S, ~, out.dare.K] = dare(out.c2d.A, out.c2d.B, Q, R, N, E);
  [out.lqe.L, out.lqe.S] = lqe(A, eye(5), C, Q, R);
  [out.dlqe.M, out.dlqe.S] = dlqe(out.c2d.A, eye(5), C, Q, R);
  out.place.K = place(A, B(:, 1), p);
  out.acker.K = acker(A, B(:, 1), p);
  out.expm.X = expm(A);
  [~, out.margin.phase] = margin(ss(A, B(:, 1), out.place.K, 0));
  % Octave has neither lqry nor lqrd, so there they follow from their definitions.
  if exist('lqry', 'file')
    out.lqry.K = lqry(ss(A, B, C, D), eye(2), R);
    out.lqrd.K = lqrd(A, B, Q, R, N, h);
  else
    out.lqry.K = lqr(A, B, C' * C, R);
    held = [A B; zeros(2, 7)];
    cost = integral(@(t) expm(held * t)' * [Q N; N' R] * expm(held * t), 0, h, ...
                    'ArrayValued', true, 'AbsTol', 1e-14);
    cost = (cost + cost') / 2;
    out.lqrd.K = dlqr(out.c2d.A, out.c2d.B, cost(1:5, 1:5), cost(6:7, 6:7), cost(1:5, 6:7));
  end
end

function out = analyses(problems)
  eval(fileread(fullfile(problems, 'mixer.m')));
  plant = ss(A, B, C, D);
  sampled = c2d(plant, h);
  [Ad, Bd] = ssdata(sampled);
  out.lyap.X = lyap(A, W);
  out.dlyap.X = dlyap(Ad, W);
  out.sylvester.X = lyap(A, F, B);
  U = lyapchol(A, B);
  out.lyapchol.X = U' * U;
  U = dlyapchol(Ad, Bd);
  out.dlyapchol.X = U' * U;
  out.gram.P = gram(plant, 'c');
  out.gram.W = gram(plant, 'o');
  out.hsvd.values = hsvd(plant);
  out.norm.hinf = norm(plant, inf, 1e-12);
  out.norm.sampled = norm(sampled, inf, 1e-12);
  out.norm.h2 = norm(sampled, 2);
  out.zero.zeros = zero(plant);
  [frequency, damping] = damp(plant);
  out.damp.frequency = sort(frequency);
  out.damp.damping = sort(damping);
  out.freqresp.G = freqresp(plant, 2.5);
  out.sigma.values = sigma(plant, 2.5);
  y = step(plant, 0:h:2);
  out.step.y = y(:, :, 1);
  out.initial.y = initial(plant, x0, 0:h:2);
  twice = minreal([plant; plant] + [plant; plant], 1e-10);
  out.minreal.order = size(ssdata(twice), 1);
end

function out = synthesis(problems)
  eval(fileread(fullfile(problems, 'servo.m')));
  [~, loop] = hinfsyn(ss(A, B, C, D), nmeas, ncon);
  out.hinfsyn.gamma = norm(loop, inf, 1e-8);
end

function write(folder, name, program, out)
  file = fopen(fullfile(folder, [name '.m']), 'w');
  closing = onCleanup(@() fclose(file));
  fprintf(file, '%% Made by %s\n', program);
  for solver = fieldnames(out)'
    for output = fieldnames(out.(solver{1}))'
      value = mat2str(out.(solver{1}).(output{1}), 17);
      fprintf(file, '%s.%s = %s;\n', solver{1}, output{1}, strrep(value, ';', sprintf(';\n  ')));
    end
  end
end
