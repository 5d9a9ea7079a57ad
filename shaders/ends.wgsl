// What the two boundary kernels share. A velocity enters with
//     fixed + emission · (the flux leaving at that end) + mirrored · (its mirror image's exit),
// and leaves with exit.x + exit.y · entry.

@group(0) @binding(0) var<uniform> walk: Walk;
@group(0) @binding(1) var<storage, read> planes: array<vec4f>;
// The fixed part and the emission.
@group(0) @binding(2) var<storage, read> sources: array<vec2f>;
@group(0) @binding(3) var<storage, read> exits: array<vec2f>;
// For each plane, its flux out of the slab, in the same form as `entry`.
@group(0) @binding(4) var<storage, read_write> fluxes: array<vec4f>;

// A velocity's entry as (constant, factor of the left flux, factor of the right flux).
fn entry(species: u32, x: u32, point: u32) -> vec3f {
    let plane = planes[species * ALONG + x];
    let own = species * VOLUME + x * PLANE + point;
    let image = species * VOLUME + (ALONG - 1u - x) * PLANE + point;
    let back = plane.y * exits[image].y;
    let from_far = plane.z * exits[own].x + walk.fixed_part * sources[image].x;
    let fixed = plane.y * exits[image].x + walk.fixed_part * sources[own].x + back * from_far;
    let emitted = vec2f(sources[own].y, back * sources[image].y);
    return vec3f(fixed, select(emitted.yx, emitted, plane.x > 0.0)) / (1.0 - back * plane.z * exits[own].y);
}
