// Multiplies the shifted factors of some products, and adds each product into the sums of at most
// CARRIERS carriers. An invocation takes so many POINTS in a row along x.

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

// A bit for each of a job's products whose window reaches a workgroup's points, or else for its first.
fn reaching(job: ProductJob, group: u32) -> u32 {
    let low = indices(64u * group);
    let high = indices(64u * group + 63u);
    let least = vec2u(POINTS * low.x, select(0u, low.y, low.x == high.x));
    let most = vec2u(POINTS * (high.x + 1u) - 1u, select(ACROSS, high.y, low.x == high.x));
    var bits = 0u;
    for (var index = job.first_product; index < job.first_product + job.products; index++) {
        let product = block.products[index];
        bits |= u32(all(most >= product.start.xy) & all(least < product.end.xy)) << index;
    }
    return select(bits, 1u << job.first_product, bits == 0u);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    if POINTS * id.x >= VOLUME {
        return;
    }
    let job = jobs[group.y];
    let heavy_base = heavy_bases[2u * group.z];
    let light_base = light_bases[2u * group.z];
    let first = indices(id.x) * vec3u(POINTS, 1u, 1u);

    var sums: array<vec4f, CARRIERS * POINTS>;
    var left = reaching(job, group.x);
    loop {
        let index = firstTrailingBit(left);
        let product = block.products[index];
        @unroll(point, POINTS) {
            let own = first + vec3u(point, 0u, 0u);
            let heavy = textureLoad(factors, texel(batch.room, group.z, product.heavy_slot, own));
            let light = textureLoad(factors, texel(batch.room, group.z, product.light_slot, own));
            // These only multiply a deviation, so the few units of rounding in `exp` stay relative to it.
            let heavy_rest = bases_at(heavy_base, position(own) + product.heavy_shift);
            let light_rest = bases_at(light_base, job.ratio * position(own) + product.light_shift);
            // Outside the window the factors may not have been made.
            let is_inside = all(own >= product.start.xyz) & all(own < product.end.xyz);
            // (M + d)(M′ + d′) − M M′, written so that nothing cancels.
            let value = select(vec4f(), heavy_rest * light + heavy * (light_rest + light), is_inside);
            @unroll(carrier, CARRIERS) {
                sums[carrier * POINTS + point] += block.shares[index * SHARE_VECTORS + carrier / 4u][carrier % 4u] * value;
            }
        }
        continuing {
            left &= left - 1u;
            break if left == 0u;
        }
    }
    @unroll(carrier, CARRIERS) {
        if carrier < job.carriers {
            @unroll(point, POINTS) {
                let own = first + vec3u(point, 0u, 0u);
                var sum = sums[carrier * POINTS + point];
                if job.first_earlier != NO_SLOT {
                    sum += textureLoad(earlier, texel(batch.room, group.z, job.first_earlier + carrier, own));
                }
                textureStore(sink, texel(batch.room, group.z, job.first_output + carrier, own), sum);
            }
        }
    }
}
