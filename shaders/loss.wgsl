// Adds one pair's gain minus its loss to the collision term, and its part to the frequency.

@group(0) @binding(0) var<uniform> gather: Gather;
@group(0) @binding(1) var<storage, read> jobs: array<LossJob>;
@group(0) @binding(2) var<storage, read> slots: array<vec2f>;
@group(0) @binding(3) var<storage, read> bases: array<Base>;
@group(0) @binding(4) var<storage, read_write> rate: array<f32>;
@group(0) @binding(5) var<storage, read_write> frequency: array<f32>;

// The sum over a point's mirror images, in an order that is the same for all of them.
fn mirrored(plane: u32, place: vec2u, mirrors: vec2<bool>) -> vec2f {
    let image = select(place, ACROSS - 1u - place, mirrors);
    let low = min(place, image);
    let high = max(place, image);
    return slots[plane + low.x * ACROSS + low.y] + slots[plane + low.x * ACROSS + high.y]
        + slots[plane + high.x * ACROSS + low.y] + slots[plane + high.x * ACROSS + high.y];
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let job = jobs[gather.first_job + id.y];
    let first = id.z * gather.slots * VOLUME;
    let index = indices(id.x);
    let mirrors = vec2u(gather.mirror_y, gather.mirror_z) != vec2u();
    let plane = first + job.gain * VOLUME + index.x * PLANE;
    var gain = 0.25 * mirrored(plane, index.yz, mirrors);
    if all(mirrors) {
        gain = 0.5 * (gain + 0.25 * mirrored(plane, index.zy, mirrors));
    }
    let deviation = slots[first + job.deviation * VOLUME + id.x];
    let of_deviation = slots[first + job.frequencies * VOLUME + id.x];
    let of_whole = slots[first + (job.frequencies + 1u) * VOLUME + id.x];

    @unroll(part, 2) {
        let node = gather.first_node + 2u * id.z + part;
        if node < gather.nodes {
            let distribution = node * gather.species + select(gather.heavy, gather.light, id.y == 1u);
            let point = distribution * VOLUME + id.x;
            let base = bases[distribution];
            let loss = deviation[part] * of_whole[part] + base_at(base, position(id.x)) * of_deviation[part];
            var sum = vec2f(gain[part] - loss, of_whole[part]);
            if job.starts == 0u {
                sum += vec2f(rate[point], frequency[point]);
            }
            if job.ends != 0u {
                let peculiar = position(id.x) - base.mean;
                let onset = min(1.0, base.beta * dot(peculiar, peculiar) / FLOOR_ONSET);
                let raised = max(sum.y, onset * base.least_frequency);
                sum = vec2f(sum.x - base.corrected * deviation[part] * (raised - sum.y), raised);
            }
            rate[point] = sum.x;
            frequency[point] = sum.y;
        }
    }
}
