// Adds one pair's gain minus its loss to a species' collision term, and its part to the frequency.

@group(0) @binding(0) var<uniform> gather: Gather;
@group(0) @binding(1) var<uniform> job: LossJob;
@group(0) @binding(2) var<uniform> bases: array<Bases, BASES>;
@group(0) @binding(3) var inputs: Source;
@group(0) @binding(4) var results: Source;
@group(0) @binding(5) var<storage, read_write> rate: array<f32>;
@group(0) @binding(6) var<storage, read_write> frequency: array<f32>;

// The gain's sum over a point's mirror images, in an order that is the same for all of them.
fn mirrored(quartet: u32, index: vec3u, mirrors: vec2<bool>) -> vec4f {
    let image = select(index.yz, ACROSS - 1u - index.yz, mirrors);
    let low = texel(OWN_ROOM, quartet, job.gain, vec3u(index.x, min(index.yz, image)));
    let high = texel(OWN_ROOM, quartet, job.gain, vec3u(index.x, max(index.yz, image)));
    return textureLoad(results, low, 0) + textureLoad(results, vec2u(high.x, low.y), 0)
        + textureLoad(results, vec2u(low.x, high.y), 0) + textureLoad(results, high, 0);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    let index = indices(id.x);
    let mirrors = vec2u(gather.mirror_y, gather.mirror_z) != vec2u();
    var gain = 0.25 * mirrored(group.z, index, mirrors);
    if all(mirrors) {
        gain = 0.5 * (gain + 0.25 * mirrored(group.z, index.xzy, mirrors));
    }
    let deviation = textureLoad(inputs, texel(OWN_ROOM, group.z, job.deviation, index), 0);
    let of_deviation = textureLoad(results, texel(OWN_ROOM, group.z, job.frequencies, index), 0);
    let of_whole = textureLoad(results, texel(OWN_ROOM, group.z, job.frequencies + 1u, index), 0);
    let base = bases[2u * group.z];
    let term = gain - (deviation * of_whole + bases_at(base, position(index)) * of_deviation);
    let least = min(vec4f(1.0), energies(base, position(index)) / FLOOR_ONSET) * base.least_frequency;

    @unroll(part, 4) {
        let node = gather.first_node + 4u * group.z + part;
        if node < gather.nodes {
            let point = (node * gather.species + job.species) * VOLUME + id.x;
            var sum = vec2f(term[part], of_whole[part]);
            if job.starts == 0u {
                sum += vec2f(rate[point], frequency[point]);
            }
            if job.ends != 0u {
                let raised = max(sum.y, least[part]);
                sum = vec2f(sum.x - base.corrected[part] * deviation[part] * (raised - sum.y), raised);
            }
            rate[point] = sum.x;
            frequency[point] = sum.y;
        }
    }
}
