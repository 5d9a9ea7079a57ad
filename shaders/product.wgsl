// For one plane and a run of products that share a weight: finishes the shifts, multiplies, sums,
// and on a whole plane starts the forward transform of the sum. A light species in its own box
// comes fully shifted by matrices. Lines that the registers cannot hold wait in the job's slots.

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

@compute @workgroup_size(POINTS, PLANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
    let job = jobs[gather.first_job + group.y];
    let seat = seat_of(group.x, lane.xy);
    let first = group.z * gather.slots * gather.room;
    let start = first + output_start(seat);
    let output = start + job.output * gather.room;
    let plain = start + job.plain_output * gather.room;
    let own_box = gather.ratio != 1.0;
    let node = gather.first_node + 2u * group.z;

    // Each product has a turn for its light factor, unless that is shifted, and one for its heavy
    // factor. The sum has the last. One loop keeps one copy of the transforms. Every condition on a barrier is uniform
    // over the workgroup.
    let first_x = seat_of(group.x, vec2u()).x;
    if first_x >= job.end_x || first_x + PLANES <= job.start_x {
        for (var i = 0u; i < POINTS; i++) {
            slots[output + i * OUTPUT_STEP] = vec2f();
            slots[plain + i * OUTPUT_STEP] = vec2f();
        }
        return;
    }
    var line: Line;
    var light: Line;
    var sum: Line;
    let stride = 1u + u32(own_box);
    var turn = stride - 1u;
    loop {
        let is_sum = turn >= 2u * job.products;
        let is_light = turn % 2u == 0u && !is_sum;
        let product = block.products[job.first_product + min(turn / 2u, job.products - 1u)];
        let shifted = select(output, start + product.light_slot * gather.room, own_box);
        if !is_sum {
            let slot = select(product.heavy_slot, product.light_slot, is_light);
            line = read_plane(first + slot * gather.room, select(product.phases.xy, product.phases.zw, is_light), -1.0, seat);
        }
        line = transform_plane(line, select(product.axes, 2u, is_sum), select(-1.0, 1.0, is_sum), seat.lane);
        if is_sum || (is_light && !HOLDS) {
            @unroll(i, POINTS) { slots[output + i * OUTPUT_STEP] = line[i]; }
        }
        if !is_sum && !is_light {
            if HOLDS && own_box {
                @unroll(i, POINTS) { light[i] = slots[shifted + i * OUTPUT_STEP]; }
            }
            let heavy_bases = bases_of(node, gather.heavy);
            let light_bases = bases_of(node, gather.light);
            let own = vec2u(seat.x, FOLD * lane.x + seat.part.x);
            let inside = all(own >= product.start.xz) && all(own < product.end.xz);
            @unroll(i, POINTS) {
                let y = FOLD * i + seat.part.y;
                let place = vec3f(coordinate(ALONG, own.x), coordinate(ACROSS, y), coordinate(ACROSS, own.y));
                let heavy_base = value_at(heavy_bases, place + product.heavy_shift);
                let light_base = value_at(light_bases, gather.ratio * place + product.light_shift);
                var partner = light[i];
                if !HOLDS {
                    partner = slots[shifted + i * OUTPUT_STEP];
                }
                // (M + d)(M′ + d′) − M M′, written so that nothing cancels.
                let value = heavy_base * partner + line[i] * (light_base + partner);
                line[i] = select(0.0, product.weight, inside & (y >= product.start.y) & (y < product.end.y)) * value;
            }
            if HOLDS {
                @unroll(i, POINTS) { sum[i] += line[i]; }
                line = sum;
            } else if turn > 1u {
                @unroll(i, POINTS) { line[i] += slots[plain + i * OUTPUT_STEP]; }
            }
            if select(!HOLDS, own_box || FOLD == 2u, turn + 1u == 2u * job.products) {
                @unroll(i, POINTS) { slots[plain + i * OUTPUT_STEP] = line[i]; }
            }
        }
        // Only a light turn's line is used, in the turn after it.
        light = line;
        continuing {
            turn += stride;
            break if turn >= 2u * job.products + stride * u32(FOLD == 1u);
        }
    }
}
