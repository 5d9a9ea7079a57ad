// Ends every submission. Metal can report killed work as done, so the host checks this count.

@group(0) @binding(0) var<storage, read_write> submissions: u32;

@compute @workgroup_size(1)
fn main() {
    submissions += 1u;
}
