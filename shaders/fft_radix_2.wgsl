// One stage of a forward FFT held wholly in registers. The host repeats it for each SIZE up to the
// length of a line, with twiddles made in f64.

fn fft_SIZE(x: array<vec2f, SIZE>) -> array<vec2f, SIZE> {
    var even: array<vec2f, HALF>;
    var odd: array<vec2f, HALF>;
    @unroll(i, HALF) {
        even[i] = x[2u * i];
        odd[i] = x[2u * i + 1u];
    }
    let low = fft_HALF(even);
    let high = fft_HALF(odd);
    var line: array<vec2f, SIZE>;
    @unroll(k, HALF) {
        var turned = high[k];
        if 2u * k == HALF {
            turned = vec2f(turned.y, -turned.x);
        } else if k != 0u {
            turned = times(turned, TWIDDLES_SIZE[k]);
        }
        line[k] = low[k] + turned;
        line[k + HALF] = low[k] - turned;
    }
    return line;
}
