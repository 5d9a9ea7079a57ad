// The first stage of a length with a factor of three. TWIDDLES_3 comes from the host.

fn fft_3(x: array<vec2f, 3>) -> array<vec2f, 3> {
    let sum = x[1] + x[2];
    let middle = x[0] + TWIDDLES_3[1].x * sum;
    let turned = TWIDDLES_3[1].y * vec2f(x[2].y - x[1].y, x[1].x - x[2].x);
    return array<vec2f, 3>(x[0] + sum, middle + turned, middle - turned);
}
