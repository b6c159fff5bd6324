//! The records of an .xls, as MS-XLS 2.4 lays them out.

const BEGIN: u16 = 0x0809;
const END: u16 = 0x000a;

/// The kind and the content of each record of the part that begins here, without those of its charts.
pub fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        loop {
            let (kind, length) = (word(stream, 0), usize::from(word(stream, 2)));
            let data;
            (data, stream) = stream.get(4..)?.split_at_checked(length)?;
            depth += i32::from(kind == BEGIN) - i32::from(kind == END);
            if depth <= 1 {
                return (depth == 1).then_some((kind, data));
            }
        }
    })
}

/// Zero beyond the end.
pub fn word(data: &[u8], at: usize) -> u16 {
    data.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |pair| u16::from_le_bytes(*pair))
}

pub fn long_word(data: &[u8], at: usize) -> u32 {
    u32::from(word(data, at)) | u32::from(word(data, at + 2)) << 16
}
