// Multiplies the shifted factors of some products, and adds each product into the sums of at most
// CARRIERS carriers. An invocation takes two neighbouring points.

struct Block {
    products: array<Product, PRODUCTS>,
    // For each product, its share in each sum.
    shares: array<vec4f, PRODUCTS * SHARE_VECTORS>,
}

@group(0) @binding(0) var<uniform> gather: Gather;
@group(0) @binding(1) var<uniform> block: Block;
@group(0) @binding(2) var<storage, read_write> slots: array<vec4f>;
@group(0) @binding(3) var<storage, read> jobs: array<ProductJob>;
@group(0) @binding(4) var<storage, read> bases: array<Base>;

// The subtracted Maxwellians of one species at two nodes.
struct Bases {
    peak: vec2f,
    beta: vec2f,
    x: vec2f,
    y: vec2f,
    z: vec2f,
}

fn bases_of(node: u32, species: u32) -> Bases {
    let a = bases[node * gather.species + species];
    let b = bases[min(node + 1u, gather.nodes - 1u) * gather.species + species];
    return Bases(
        vec2f(a.peak, b.peak), vec2f(a.beta, b.beta),
        vec2f(a.mean.x, b.mean.x), vec2f(a.mean.y, b.mean.y), vec2f(a.mean.z, b.mean.z),
    );
}

// At a place, and one `step` further along z. These values only multiply a deviation, so the few units
// of rounding in `exp` stay relative to that deviation.
fn values_at(base: Bases, place: vec3f, step: f32) -> vec4f {
    let x = place.x - base.x;
    let y = place.y - base.y;
    let z = vec4f(place.z - base.z, place.z + step - base.z);
    return base.peak.xyxy * exp(-base.beta.xyxy * ((x * x + y * y).xyxy + z * z));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    if 2u * id.x >= VOLUME {
        return;
    }
    const STEP = 2.0 / f32(ACROSS);
    let job = jobs[gather.first_job + group.y];
    let room = gather.room / 2u;
    let first = group.z * gather.slots * room + id.x;
    let node = gather.first_node + 2u * group.z;
    let heavy_bases = bases_of(node, gather.heavy);
    let light_bases = bases_of(node, gather.light);
    let own = indices(2u * id.x);
    let place = position(2u * id.x);

    var sums: array<vec4f, CARRIERS>;
    var index = job.first_product;
    loop {
        let product = block.products[index];
        // Outside the window the factors may not have been made.
        if all(own.xy >= product.start.xy) && all(own.xy < product.end.xy) {
            let heavy = slots[first + product.heavy_slot * room];
            let light = slots[first + product.light_slot * room];
            let heavy_base = values_at(heavy_bases, place + product.heavy_shift, STEP);
            let light_base = values_at(light_bases, gather.ratio * place + product.light_shift, gather.ratio * STEP);
            let z = own.z + vec4u(0u, 0u, 1u, 1u);
            let is_inside = (z >= product.start.zzzz) & (z < product.end.zzzz);
            // (M + d)(M′ + d′) − M M′, written so that nothing cancels.
            let value = select(vec4f(), heavy_base * light + heavy * (light_base + light), is_inside);
            @unroll(carrier, CARRIERS) {
                sums[carrier] += block.shares[index * SHARE_VECTORS + carrier / 4u][carrier % 4u] * value;
            }
        }
        continuing {
            index++;
            break if index >= job.first_product + job.products;
        }
    }
    @unroll(carrier, CARRIERS) {
        if carrier < job.carriers {
            let output = first + (job.first_output + carrier) * room;
            if job.continues != 0u {
                sums[carrier] += slots[output];
            }
            slots[output] = sums[carrier];
        }
    }
}
