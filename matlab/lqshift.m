function [K, Q, S, P] = lqshift(A, B, R, p, Ts)
%LQSHIFT  Find an LQR weight Q that gives specified closed-loop poles.
%   [K, Q, S, P] = LQSHIFT(A, B, R, p) finds a positive semidefinite Q for
%   which lqr(A, B, Q, R) has the closed-loop poles p. It also returns the
%   gain K of u = -Kx, the Riccati solution S and the achieved poles P.
%   Use R = [] for the identity matrix.
%
%   LQSHIFT(A, B, R, p, Ts) does the same in discrete time, for dlqr, with
%   the sample time Ts.
%
%   If no such Q is found, the error identifier is lqshift:noSolution. A
%   message may suggest an option such as --nearest. To use it, save the
%   matrices and run "poleshift shift" with that option.
%
%   LQSHIFT runs the poleshift script in the folder above this file. On
%   Windows it runs cli/target/poleshift.jar; build that with "mvn package".
  if nargin < 5
    Ts = 0;
  end
  root = fileparts(fileparts(mfilename('fullpath')));
  problem = [tempname '.mat'];
  result = [tempname '.mat'];
  cleanup = onCleanup(@() deleteFiles({problem, result}));
  save(problem, 'A', 'B', 'R', 'p', 'Ts', '-v6');
  if ispc
    program = ['java -jar ' shellQuote(fullfile(root, 'cli', 'target', 'poleshift.jar'))];
  else
    % Unset the library path, so that Java does not load MATLAB's libraries.
    program = ['env -u LD_LIBRARY_PATH ' shellQuote(fullfile(root, 'poleshift'))];
  end
  [status, output] = system([program ' shift ' shellQuote(problem) ' -o ' shellQuote(result) ' 2>&1']);
  output = strrep(output, [problem ': '], '');
  if status == 3
    error('lqshift:noSolution', '%s', strtrim(strrep(output, 'error: ', '')));
  elseif status ~= 0
    error('lqshift:failed', '%s', strtrim(strrep(output, 'error: ', '')));
  end
  for warningText = regexp(output, '(?<=warning: )[^\n]*', 'match')
    warning('lqshift:warning', '%s', warningText{1});
  end
  design = load(result);
  K = design.K;
  Q = design.Q;
  S = design.S;
  P = design.P;
end

function text = shellQuote(path)
  if ispc
    text = ['"' path '"'];
  else
    text = ['''' strrep(path, '''', '''\''''') ''''];
  end
end

function deleteFiles(files)
  for file = files
    if exist(file{1}, 'file')
      delete(file{1});
    end
  end
end
