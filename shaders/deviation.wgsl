// Gathers one species at two nodes into two slots: f minus its base, and f itself.

@group(0) @binding(0) var<uniform> gather: Gather;
@group(0) @binding(1) var<storage, read> jobs: array<DeviationJob>;
@group(0) @binding(2) var<storage, read_write> slots: array<vec2f>;
@group(0) @binding(3) var<storage, read> bases: array<Base>;
@group(0) @binding(4) var<storage, read> deviations: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let job = jobs[gather.first_job + id.y];
    var deviation = vec2f();
    var whole = vec2f();
    @unroll(part, 2) {
        let node = gather.first_node + 2u * id.z + part;
        if node < gather.nodes {
            let distribution = node * gather.species + select(gather.heavy, gather.light, id.y == 1u);
            deviation[part] = deviations[distribution * VOLUME + id.x];
            whole[part] = deviation[part] + base_at(bases[distribution], position(id.x));
        }
    }
    let output = (id.z * gather.slots + job.output) * VOLUME + id.x;
    slots[output] = deviation;
    slots[output + VOLUME] = whole;
}
