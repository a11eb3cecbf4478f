function load_result(folder)
% Load one of eegpipe's results in MATLAB or Octave, and list its components.
%
%   load_result('results/sub-01/10Hz/fft')

result = jsondecode(fileread(fullfile(folder, 'result.json')));
chosen = result.models(1);
factors = load(fullfile(folder, chosen.directory, 'factors.mat'));

% Each mode is a complex matrix with a column for each component.
% A whitened analysis keeps its scalp patterns apart from its channel factor.
patterns = factors.channel;
if isfield(factors, 'channel_pattern')
    patterns = factors.channel_pattern;
end
for r = 1:numel(factors.loadings)
    [~, f] = max(abs(factors.frequency(:, r)));
    [~, c] = max(abs(patterns(:, r)));
    fprintf('component %d: loading %.3f, %.2f Hz at %s\n', r, ...
        factors.loadings(r), factors.frequency_hz(f), factors.channel_labels{c});
end
end
