#!lua flags=allow-oom
-- Ends the job of a worker that was stopped far past the job's time limit: with its checkpoint, or else
-- with the error ARGV[2]. Another attempt would only take as long.
for _, job in ipairs(held_by(ARGV[1])) do
    if job.state == 'running' and not job.cancel then
        observe('solve', now - job.started)
        if job.saved then finish(job, 'succeeded', 'progress', job.saved) else fail(job, 'solver_error', ARGV[2]) end
    end
end
return commit(1)
