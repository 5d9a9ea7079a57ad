// The modal operator's collision frequency, √(A + B |ξ − mean|²). An invocation takes four values.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each distribution, (mean, B) and then A.
@group(0) @binding(2) var<storage, read> laws: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> frequency: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let quartets = sizes.listed * sizes.kept / 4u;
    if id.x >= quartets {
        return;
    }
    let law = laws[2u * id.y];
    var squares = vec4f();
    @unroll(part, 4) {
        let peculiar = velocity(4u * id.x + part).xyz - law.xyz;
        squares[part] = dot(peculiar, peculiar);
    }
    frequency[id.y * quartets + id.x] = sqrt(laws[2u * id.y + 1u].x + law.w * squares);
}
