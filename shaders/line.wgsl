// What the passes along one axis share. A job is a rectangle of lines, and a workgroup takes LINES of them.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> jobs: array<LineJob, JOBS>;

// Jobs differ in size, so their workgroups are numbered in one row, which this bisects.
fn job_of(group: u32) -> LineJob {
    var index = 0u;
    @unroll(bit, JOB_BITS) {
        let next = min(index + (JOBS >> (bit + 1u)), batch.jobs - 1u);
        index = select(index, next, jobs[next].first_group <= group);
    }
    return jobs[index];
}

// The first texel of one of a job's lines, in a slot.
fn line_start(job: LineJob, line: u32, quartet: u32, slot: u32) -> vec2u {
    let within = job.origin + line % job.run * job.next_line + line / job.run * job.next_run;
    return within + texel(batch.room, quartet, slot, vec3u());
}
