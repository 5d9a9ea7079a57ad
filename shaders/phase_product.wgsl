// For each (ρ, σ) of a job: finishes the shifts of its two factors, multiplies them, and adds the product
// into the sums of at most CARRIERS carriers. The factors come shifted along y and z, as modes along x. The
// phase multiply and an inverse FFT shift them along x, and they never return to a texture.
//
// A workgroup takes LINES lines along x, and shifts the FACTORS of TOGETHER products at a time. SIDES is 2,
// and the sums leave as modes along x. Or it is 1, if the light factor has another box. A matrix has then
// brought its values already, and the sums leave as values, for another matrix to take back.

struct Block {
    products: array<Product, PRODUCTS>,
    // For each product, its share in each sum.
    shares: array<vec4f, PRODUCTS * SHARE_VECTORS>,
}

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> jobs: array<ProductJob, PRODUCTS>;
@group(0) @binding(2) var<uniform> block: Block;
@group(0) @binding(3) var<uniform> heavy_bases: array<Bases, BASES>;
@group(0) @binding(4) var<uniform> light_bases: array<Bases, BASES>;
@group(0) @binding(5) var factors: Source;
@group(0) @binding(6) var earlier: Source;
@group(0) @binding(7) var sink: Sink;
@group(0) @binding(8) var<storage, read> phases: array<vec2f>;

// The lines along y and z. GPUs store textures in small squares, and fetch a whole one for any part of it.
const PATCH = select(vec2u(2u, 2u), vec2u(LINES / 4u, 4u), LINES > 4u);
// The values of one factor.
const TILE = LINES * POINTS;

var<workgroup> work: array<vec4f, FACTORS * TILE>;

// A bit for each of a job's products whose window reaches from `start` to before `end` along y and z, and
// another set of bits for those that also hold `x`. Outside the window the factors may not have been made.
fn windows(job: ProductJob, x: u32, start: vec2u, end: vec2u) -> vec2u {
    var bits = vec2u();
    for (var index = job.first_product; index < job.first_product + job.products; index++) {
        let product = block.products[index];
        let reaches = all(end > product.start.yz) & all(start < product.end.yz);
        let holds = reaches & (x >= product.start.x) & (x < product.end.x);
        bits |= vec2u(vec2(reaches, holds)) << vec2u(index);
    }
    return bits;
}

// The bit of the product that a factor in `work` belongs to, or zero.
fn owner(taken: vec4u, factor: u32) -> u32 {
    return select(0u, taken[factor / SIDES % TOGETHER], factor < FACTORS);
}

// Adds a sum to any earlier part of it.
fn store(job: ProductJob, carrier: u32, quartet: u32, index: vec3u, sum: vec4f) {
    var total = sum;
    if job.first_earlier != NO_SLOT {
        total += textureLoad(earlier, texel(batch.room, quartet, job.first_earlier + carrier, index), 0);
    }
    textureStore(sink, texel(batch.room, quartet, job.first_output + carrier, index), total);
}

// Transforms the sums in `work`, which are those of the carriers from `first` on, and stores their modes.
fn store_modes(job: ProductJob, first: u32, quartet: u32, across: vec2u, lane: vec2u) {
    let count = min(FACTORS, job.carriers - first);
    workgroupBarrier();
    if lane.y / LONG < count {
        let line = lane.y / LONG * TILE + lane.x;
        var values: array<vec4f, SHORT>;
        @unroll(j, SHORT) { values[j] = work[line + (lane.y % LONG + LONG * j) * LINES]; }
        begin_forward(values, lane.y % LONG, line);
    }
    workgroupBarrier();
    if lane.y / SHORT < count {
        let modes = finish_forward(lane.y % SHORT, lane.y / SHORT * TILE + lane.x);
        @unroll(j, LONG) { store(job, first + lane.y / SHORT, quartet, vec3u(lane.y % SHORT + SHORT * j, across), modes[j]); }
    }
}

@compute @workgroup_size(LINES, POINTS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
    let job = jobs[group.y];
    let corner = PATCH * vec2u(group.x / (ACROSS / PATCH.y), group.x % (ACROSS / PATCH.y));
    let across = corner + vec2u(lane.x / PATCH.y, lane.x % PATCH.y);
    // In the first run of stages an invocation is a part of one factor's line, in the second a part of
    // another's, and in the products it has this point.
    let point = vec3u(lane.y, across);

    var sums: array<vec4f, CARRIERS>;
    let own_windows = windows(job, point.x, across, across + 1u);
    let at_line = own_windows.x;
    let at_point = own_windows.y;
    // This is found apart from those, so that compilers see that the loop is the same for a whole workgroup.
    var left = windows(job, 0u, corner, corner + PATCH).x;
    loop {
        // The bits of the next products.
        var taken = vec4u();
        @unroll(own, TOGETHER) {
            taken[own] = left & ~(left - 1u);
            left ^= taken[own];
        }

        let first = owner(taken, lane.y / SHORT) & at_line;
        var modes: array<vec4f, LONG>;
        if first != 0u {
            let product = block.products[firstTrailingBit(first)];
            let is_light = lane.y / SHORT % SIDES == 1u;
            let slot = select(product.heavy_slot, product.light_slot, is_light);
            let table = select(product.heavy_phases, product.light_phases, is_light);
            @unroll(j, LONG) {
                let wave = lane.y % SHORT + SHORT * j;
                let mode = textureLoad(factors, texel(batch.room, group.z, slot, vec3u(wave, across)), 0);
                modes[j] = multiply(mode, phases[table + wave]);
            }
        }
        // The last products are done with `work`.
        workgroupBarrier();
        if first != 0u {
            begin_inverse(modes, lane.y % SHORT, lane.y / SHORT * TILE + lane.x);
        }

        var lights: array<vec4f, TOGETHER>;
        @unroll(own, TOGETHER) {
            if (SIDES == 1u) & ((taken[own] & at_point) != 0u) {
                let slot = block.products[firstTrailingBit(taken[own])].light_slot;
                lights[own] = textureLoad(factors, texel(batch.room, group.z, slot, point), 0);
            }
        }
        workgroupBarrier();
        if (owner(taken, lane.y / LONG) & at_line) != 0u {
            // The values go back to the places that this invocation alone has read.
            let line = lane.y / LONG * TILE + lane.x;
            let values = finish_inverse(lane.y % LONG, line);
            @unroll(j, SHORT) { work[line + (lane.y % LONG * SHORT + j) * LINES] = values[j]; }
        }
        workgroupBarrier();

        let place = lane.x + (lane.y % LONG * SHORT + lane.y / LONG) * LINES;
        @unroll(own, TOGETHER) {
            if (taken[own] & at_point) != 0u {
                let index = firstTrailingBit(taken[own]);
                let product = block.products[index];
                let heavy = work[own * SIDES * TILE + place];
                let light = select(lights[own], work[(own * SIDES + SIDES - 1u) * TILE + place], SIDES == 2u);
                // These only multiply a deviation, so the few units of rounding in `exp` stay relative to it.
                let heavy_rest = bases_at(heavy_bases[2u * group.z], position(point) + product.heavy_shift);
                let light_rest = bases_at(light_bases[2u * group.z], job.ratio * position(point) + product.light_shift);
                // (M + d)(M′ + d′) − M M′, written so that nothing cancels.
                let value = heavy_rest * light + heavy * (light_rest + light);
                @unroll(carrier, CARRIERS) {
                    sums[carrier] += block.shares[index * SHARE_VECTORS + carrier / 4u][carrier % 4u] * value;
                }
            }
        }
        continuing {
            break if left == 0u;
        }
    }
    // The sums leave FACTORS at a time, and the others move up.
    var first = 0u;
    loop {
        if SIDES == 1u {
            @unroll(own, FACTORS) {
                if first + own < job.carriers {
                    store(job, first + own, group.z, point, sums[own % CARRIERS]);
                }
            }
        } else {
            workgroupBarrier();
            @unroll(own, FACTORS) { work[own * TILE + lane.y * LINES + lane.x] = sums[own % CARRIERS]; }
            store_modes(job, first, group.z, across, lane.xy);
        }
        @unroll(carrier, CARRIERS) { sums[carrier] = sums[(carrier + FACTORS) % CARRIERS]; }
        continuing {
            first += FACTORS;
            break if first >= job.carriers;
        }
    }
}
