//! From ADC codes to the samples of a picture.

use afe_runtime::decode::Kernel;

use super::sheet::Sheet;

/// Each code times 65535 and over `max_code`, rounded. The division is done with shifts, which it
/// can be by one less than a power of two, so that it is vectorised.
fn scale(codes: &[u16], max_code: u16, out: &mut [u16]) {
    let bits = max_code.count_ones();
    let whole = u32::from(u16::MAX / max_code);
    let rest = u32::from(u16::MAX % max_code);
    Kernel::best().vectorize(
        #[inline(always)]
        move || {
            for (code, out) in codes.iter().zip(out) {
                let code = u32::from(*code);
                let left = code * rest + u32::from(max_code / 2);
                *out = (code * whole + ((left + (left >> bits) + 1) >> bits)) as u16;
            }
        },
    );
}

/// Some whole pixels scaled to full range, with each colour in its place. `room` may hold them.
pub fn shaded<'a>(sheet: &Sheet, codes: &'a [u16], room: &'a mut Vec<u16>) -> &'a [u16] {
    let channels = sheet.picture_channels();
    let is_in_place = sheet.places.len() == channels;
    if is_in_place && sheet.max_code == u16::MAX {
        return codes;
    }
    room.resize(codes.len(), 0);
    scale(codes, sheet.max_code, room);
    if !is_in_place {
        let scaled = std::mem::take(room);
        room.resize(scaled.len() / sheet.places.len() * channels, 0);
        let pixels = room.chunks_exact_mut(channels);
        for (own, pixel) in scaled.chunks_exact(sheet.places.len()).zip(pixels) {
            for (sample, place) in own.iter().zip(&sheet.places) {
                pixel[*place] = *sample;
            }
        }
    }
    room
}
