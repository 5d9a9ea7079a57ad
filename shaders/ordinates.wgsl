// What the transport kernels of a plane share: one invocation takes one velocity through one
// element. They work on copies of a few beams, with a slot for each node and then for each point of
// the boundaries, which holds its entries.

@group(0) @binding(0) var<uniform> front: Front;
// The beam in the work space, and the element.
@group(0) @binding(1) var<storage, read> jobs: array<vec2u>;
// For each element its first node, nodes, face nodes, and where these start in `links` and in
// `numbers`; then each direction's level of each element. A face node has its place in the element,
// the slot beyond it, and the element there.
@group(0) @binding(2) var<storage, read> links: array<u32>;
// The directions, and each species' speed of each value of a beam. An element has the normals of
// its face nodes, and then by rows its slopes along x and y, its mass, and its lift.
@group(0) @binding(3) var<storage, read> numbers: array<f32>;

const HEADER = 5u;

struct Crossing {
    element: u32,
    first: u32,
    nodes: u32,
    faces: u32,
    links: u32,
    normals: u32,
    // The velocity's place in a slot.
    place: u32,
    direction: u32,
    heading: vec2f,
    speed: f32,
}

// One `value` of a beam, in the front's job of this `number`.
fn crossing(number: u32, value: u32) -> Crossing {
    let job = jobs[front.first + number];
    let beam = front.first_beam + job.x;
    let direction = beam % front.directions;
    let header = HEADER * job.y;
    return Crossing(
        job.y,
        links[header],
        links[header + 1u],
        links[header + 2u],
        links[header + 3u],
        links[header + 4u],
        job.x * front.beam_len + value,
        direction,
        pair_at(2u * direction),
        numbers[2u * front.directions + beam / front.directions * front.beam_len + value],
    );
}

fn pair_at(index: u32) -> vec2f {
    return vec2f(numbers[index], numbers[index + 1u]);
}

fn value_index(own: Crossing, slot: u32) -> u32 {
    return slot * front.stride + own.place;
}

// The rate at which a unit speed enters a face node; zero where it leaves.
fn inflow(own: Crossing, face: u32) -> f32 {
    return max(-dot(own.heading, pair_at(own.normals + 2u * face)), 0.0);
}

fn row_start(own: Crossing, row: u32) -> u32 {
    return own.normals + 2u * own.faces + row * (3u * own.nodes + own.faces);
}

fn slope(own: Crossing, row: u32, column: u32) -> f32 {
    return dot(own.heading, pair_at(row_start(own, row) + 2u * column));
}

fn lift(own: Crossing, row: u32, face: u32) -> f32 {
    return numbers[row_start(own, row) + 3u * own.nodes + face];
}
