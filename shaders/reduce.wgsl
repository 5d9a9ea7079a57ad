// A tree sum over the 64 invocations of a workgroup. The host finishes in f64.

var<workgroup> partial: array<vec4f, 64>;

// Only lane 0 gets the sum. Every lane must call it.
fn workgroup_sum(value: vec4f, lane: u32) -> vec4f {
    workgroupBarrier();
    partial[lane] = value;
    workgroupBarrier();
    var sum = vec4f();
    if lane < 8u {
        @unroll(i, 8) { sum += partial[lane + 8u * i]; }
        partial[lane] = sum;
    }
    workgroupBarrier();
    if lane == 0u {
        @unroll(i, 7) { sum += partial[i + 1u]; }
    }
    return sum;
}
