function [K, Q, S, P] = lqshift(A, B, R, p, Ts)
%LQSHIFT  The weight Q whose LQ regulator has the poles p.
%   [K, Q, S, P] = LQSHIFT(A, B, R, p) finds Q >= 0 for which lqr(A, B, Q, R)
%   gives the gain K, the Riccati solution S and the poles P = p.
%   LQSHIFT(A, B, R, p, Ts) does the same for dlqr. R = [] is the identity.
%
%   It calls poleshift's launcher, in the folder above this file. On Windows
%   it runs cli/target/poleshift.jar, so build that first with "mvn package".
  if nargin < 5
    Ts = 0;
  end
  root = fileparts(fileparts(mfilename('fullpath')));
  problem = [tempname '.mat'];
  result = [tempname '.mat'];
  cleanup = onCleanup(@() remove({problem, result}));
  save(problem, 'A', 'B', 'R', 'p', 'Ts', '-v6');
  if ispc
    program = ['java -jar ' quoted(fullfile(root, 'cli', 'target', 'poleshift.jar'))];
  else
    % MATLAB's own libraries must not shadow those of Java.
    program = ['env -u LD_LIBRARY_PATH ' quoted(fullfile(root, 'poleshift'))];
  end
  [status, output] = system([program ' shift ' quoted(problem) ' -o ' quoted(result) ' 2>&1']);
  output = strrep(output, [problem ': '], '');
  if status == 3
    error('lqshift:noSolution', '%s', strtrim(strrep(output, 'error: ', '')));
  elseif status ~= 0
    error('lqshift:failed', '%s', strtrim(strrep(output, 'error: ', '')));
  end
  for note = regexp(output, '(?<=warning: )[^\n]*', 'match')
    warning('lqshift:warning', '%s', note{1});
  end
  design = load(result);
  K = design.K;
  Q = design.Q;
  S = design.S;
  P = design.P;
end

function text = quoted(path)
  if ispc
    text = ['"' path '"'];
  else
    text = ['''' strrep(path, '''', '''\''''') ''''];
  end
end

function remove(files)
  for file = files
    if exist(file{1}, 'file')
      delete(file{1});
    end
  end
end
