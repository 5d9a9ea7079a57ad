// For one plane and a run of products that share a weight: finishes the heavy species' shift,
// multiplies by the shifted light species, sums, and starts the forward transform of the sum.

@group(0) @binding(0) var<uniform> gather: Gather;
@group(0) @binding(1) var<storage, read> jobs: array<Job>;
@group(0) @binding(2) var<storage, read> tables: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> slots: array<vec2f>;
@group(0) @binding(4) var<storage, read> products: array<Product>;
@group(0) @binding(5) var<storage, read> cells: array<Cell>;

// The subtracted Maxwellians of two nodes along one line in y.
struct Profile {
    amplitude: vec2f,
    mean: vec2f,
    beta: vec2f,
}

// `place` is the line's ξ at y = 0. These values only multiply a deviation, so the few units of
// rounding in `exp` stay relative to that deviation.
fn profile(node: u32, species: u32, place: vec3f) -> Profile {
    let a = cells[node * gather.species + species];
    let b = cells[min(node + 1u, gather.nodes - 1u) * gather.species + species];
    let from_a = place - a.mean;
    let from_b = place - b.mean;
    let beta = vec2f(a.beta, b.beta);
    let square = vec2f(dot(from_a.xz, from_a.xz), dot(from_b.xz, from_b.xz));
    return Profile(vec2f(a.peak, b.peak) * exp(-beta * square), -vec2f(from_a.y, from_b.y), beta);
}

fn value_at(line: Profile, y: f32) -> vec2f {
    let distance = y - line.mean;
    return line.amplitude * exp(-line.beta * distance * distance);
}

@compute @workgroup_size(ACROSS, PLANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
    let job = jobs[gather.first_job + group.y];
    let node = gather.first_node + 2u * group.z;
    let x = group.x * PLANES + lane.y;
    let column = group.z * gather.slots * VOLUME + x * PLANE + lane.x;
    let place = vec3f(coordinate(ALONG, x), 0.0, coordinate(ACROSS, lane.x));
    var sum: Line;
    for (var index = job.first; index < job.first + job.count; index++) {
        let product = products[index];
        if is_needed(group.x, product.start.x, product.end.x) {
            var heavy: Line;
            @unroll(i, POINTS) { heavy[i] = slots[column + product.heavy_slot * VOLUME + i * ACROSS]; }
            heavy = shift(heavy, product.table, -1.0);
            heavy = shift(transpose_lines(heavy, lane.x, lane.y), product.fast_table, -1.0);

            let heavy_base = profile(node, gather.heavy, place + product.heavy_shift);
            let light_base = profile(node, gather.light, gather.ratio * place + product.light_shift);
            let own = vec2u(x, lane.x);
            let inside = all(own >= product.start.xz) && all(own < product.end.xz);
            @unroll(i, POINTS) {
                let y = coordinate(ACROSS, i);
                let light = slots[column + product.light_slot * VOLUME + i * ACROSS];
                // (M + d)(M′ + d′) − M M′, written so that nothing cancels.
                let value = value_at(heavy_base, y) * light + heavy[i] * (value_at(light_base, gather.ratio * y) + light);
                sum[i] += select(0.0, product.weight, inside & (i >= product.start.y) & (i < product.end.y)) * value;
            }
        }
    }
    // The light species' grid needs the sum itself.
    if job.input != NO_SLOT {
        @unroll(i, POINTS) { slots[column + job.input * VOLUME + i * ACROSS] = sum[i]; }
    }
    let spectrum = fft(transpose_lines(fft(sum), lane.x, lane.y));
    @unroll(i, POINTS) { slots[column + job.output * VOLUME + i * ACROSS] = spectrum[i]; }
}
