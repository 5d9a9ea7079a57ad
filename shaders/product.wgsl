// For one plane and a run of products that share a weight: finishes the shifts, multiplies, sums,
// and starts the forward transform of the sum. With one box for both species neither factor
// ever reaches memory; a light species in its own box comes fully shifted by matrices.

@group(0) @binding(0) var<uniform> gather: Gather;
@group(0) @binding(3) var<storage, read> jobs: array<ProductJob>;
@group(0) @binding(4) var<storage, read> bases: array<Base>;

// The subtracted Maxwellians of one species at two nodes.
struct Bases {
    peak: vec2f,
    beta: vec2f,
    mean: array<vec2f, 3>,
}

fn bases_of(node: u32, species: u32) -> Bases {
    let a = bases[node * gather.species + species];
    let b = bases[min(node + 1u, gather.nodes - 1u) * gather.species + species];
    let mean = array(vec2f(a.mean.x, b.mean.x), vec2f(a.mean.y, b.mean.y), vec2f(a.mean.z, b.mean.z));
    return Bases(vec2f(a.peak, b.peak), vec2f(a.beta, b.beta), mean);
}

// These values only multiply a deviation, so the few units of rounding in `exp` stay relative to
// that deviation.
fn value_at(base: Bases, place: vec3f) -> vec2f {
    let x = place.x - base.mean[0];
    let y = place.y - base.mean[1];
    let z = place.z - base.mean[2];
    return base.peak * exp(-base.beta * (x * x + z * z + y * y));
}

@compute @workgroup_size(ACROSS, PLANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
    let job = jobs[gather.first_job + group.y];
    let node = gather.first_node + 2u * group.z;
    let x = group.x * PLANES + lane.y;
    let column = group.z * gather.slots * VOLUME + x * PLANE + lane.x;
    let heavy_bases = bases_of(node, gather.heavy);
    let light_bases = bases_of(node, gather.light);
    var sum: Line;
    var light: Line;
    // Each product has a turn for its light factor and one for its heavy factor, and the sum has
    // the last. One loop keeps one copy of the transforms, and so the compile time short. Every
    // condition on a barrier is uniform over the workgroup.
    for (var turn = 0u; turn <= 2u * job.products; turn++) {
        let is_sum = turn == 2u * job.products;
        let is_light = turn % 2u == 0u && !is_sum;
        let product = block.products[job.first_product + min(turn / 2u, job.products - 1u)];
        if !is_sum && (group.x * PLANES >= product.end.x || (group.x + 1u) * PLANES <= product.start.x) {
            continue;
        }
        var line = sum;
        if !is_sum {
            let slot = select(product.heavy_slot, product.light_slot, is_light);
            @unroll(i, POINTS) { line[i] = slots[column + slot * VOLUME + i * ACROSS]; }
        }
        if !is_light || job.plain_output == NO_SLOT {
            let phases = select(product.phases.xy, product.phases.zw, is_light);
            let axes = select(product.axes, 2u, is_sum);
            line = shift_plane(line, select(phases, vec2u(NO_PHASES), is_sum), axes, select(-1.0, 1.0, is_sum), lane.xy);
        }

        if is_sum {
            light = sum;
            sum = line;
        } else if is_light {
            light = line;
        } else {
            let own = vec2u(x, lane.x);
            let inside = all(own >= product.start.xz) && all(own < product.end.xz);
            @unroll(i, POINTS) {
                let place = vec3f(coordinate(ALONG, x), coordinate(ACROSS, i), coordinate(ACROSS, lane.x));
                let heavy_base = value_at(heavy_bases, place + product.heavy_shift);
                let light_base = value_at(light_bases, gather.ratio * place + product.light_shift);
                // (M + d)(M′ + d′) − M M′, written so that nothing cancels.
                let value = heavy_base * light[i] + line[i] * (light_base + light[i]);
                sum[i] += select(0.0, product.weight, inside & (i >= product.start.y) & (i < product.end.y)) * value;
            }
        }
    }
    @unroll(i, POINTS) { slots[column + job.output * VOLUME + i * ACROSS] = sum[i]; }
    if job.plain_output != NO_SLOT {
        // The light species' grid needs the sum itself, which the last turn left in `light`.
        @unroll(i, POINTS) { slots[column + job.plain_output * VOLUME + i * ACROSS] = light[i]; }
    }
}
