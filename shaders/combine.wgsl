// sum = keep · sum + weight · term, where a `keep` of zero discards even a NaN.

@group(0) @binding(0) var<uniform> blend: Blend;
@group(0) @binding(1) var<storage, read> term: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> sum: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= blend.quartets {
        return;
    }
    let quartet = id.y * blend.quartets + id.x;
    var value = blend.weight * term[quartet];
    if blend.keep != 0.0 {
        value += blend.keep * sum[quartet];
    }
    sum[quartet] = value;
}
