// A radix-2 FFT of lines of POINTS texels, with a radix-3 stage where three divides that. A texel is two
// complex numbers. The operator is real, so their four parts stay four separate nodes.
//
// POINTS = SHORT · LONG. Several invocations, the parts, share a line. Each does a run of stages on
// SHORT or LONG values in its registers, with these functions, and between two runs they exchange values
// through workgroup memory: see fft_stages.wgsl.

fn fft2(x: array<vec4f, 2>) -> array<vec4f, 2> {
    return array(x[0] + x[1], x[0] - x[1]);
}

fn fft3(x: array<vec4f, 3>) -> array<vec4f, 3> {
    let sum = x[1] + x[2];
    let real = x[0] - 0.5 * sum;
    let imaginary = sqrt(0.75) * times_i(x[2] - x[1]);
    return array(x[0] + sum, real + imaginary, real - imaginary);
}

fn fft4(x: array<vec4f, 4>) -> array<vec4f, 4> {
    let even = fft2(array(x[0], x[2]));
    let odd = fft2(array(x[1], x[3]));
    let turned = -times_i(odd[1]);
    return array(even[0] + odd[0], even[1] + turned, even[0] - odd[0], even[1] - turned);
}

// The odd values start half a line on, which makes every twiddle ±1.
fn fft6(x: array<vec4f, 6>) -> array<vec4f, 6> {
    let even = fft3(array(x[0], x[2], x[4]));
    let odd = fft3(array(x[3], x[5], x[1]));
    return array(
        even[0] + odd[0], even[1] - odd[1], even[2] + odd[2],
        even[0] - odd[0], even[1] + odd[1], even[2] - odd[2],
    );
}

fn fft8(x: array<vec4f, 8>) -> array<vec4f, 8> {
    let even = fft4(array(x[0], x[2], x[4], x[6]));
    let odd = fft4(array(x[1], x[3], x[5], x[7]));
    let turned = array(
        odd[0],
        sqrt(0.5) * (odd[1] - times_i(odd[1])),
        -times_i(odd[2]),
        -sqrt(0.5) * (odd[3] + times_i(odd[3])),
    );
    var modes: array<vec4f, 8>;
    @unroll(k, 4) {
        modes[k] = even[k] + turned[k];
        modes[k + 4u] = even[k] - turned[k];
    }
    return modes;
}
