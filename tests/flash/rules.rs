//! What the traits' documentation says, and what the memory sees.

use std::time::Duration;

use aram::{
    flash::{Chip, Cut, Flash, FlashError},
    prelude::*,
    testing::Budget,
};
use embedded_storage::nor_flash::{
    NorFlash, NorFlashError, ReadNorFlash, check_erase, check_read, check_write,
};

fn contents<F: ReadNorFlash>(flash: &mut F) -> Vec<u8> {
    let mut bytes = vec![0; flash.capacity()];
    flash.read(0, &mut bytes).unwrap();
    bytes
}

#[test]
fn bounds_and_alignment_are_those_of_the_traits_own_checks() {
    for (start, end) in (0..40u32).flat_map(|start| (0..40u32).map(move |end| (start, end))) {
        let mut flash = Flash::<_, 4, 16>::new(&Ram::default(), 32).unwrap();
        let mut bytes = vec![0; end as usize];
        assert_eq!(
            flash.read(start, &mut bytes).map_err(|error| error.kind()),
            check_read(&flash, start, bytes.len())
        );
        assert_eq!(
            flash.write(start, &bytes).map_err(|error| error.kind()),
            check_write(&flash, start, bytes.len())
        );
        assert_eq!(flash.erase(start, end).map_err(|error| error.kind()), check_erase(&flash, start, end));
    }
    assert!(
        Flash::<_, 4, 16>::new(&Ram::default(), 40).is_err()
            && Flash::<_, 0, 16>::new(&Ram::default(), 32).is_err()
    );
}

#[test]
fn a_word_is_written_once_unless_multiwrite_is_chosen() {
    let mut once = Flash::<_, 2, 4>::new(&Ram::default(), 8).unwrap();
    once.write(2, &[0xff, 0xff]).unwrap();
    assert_eq!(once.write(0, &[0; 4]), Err(FlashError::WrittenTwice { address: 2 }));
    assert_eq!(contents(&mut once), [0xff; 8]);
    once.erase(0, 4).unwrap();
    once.write(0, &[0; 4]).unwrap();

    let mut often = Flash::<_, 2, 4, true>::new(&Ram::default(), 4).unwrap();
    often.write(0, &[0b1100, 1]).and_then(|()| often.write(0, &[0b1010, 0xff])).unwrap();
    assert_eq!(contents(&mut often), [0b1000, 1, 0xff, 0xff]);
}

#[test]
fn a_cut_leaves_only_the_undefined_bits_in_doubt() {
    let torn = |seed| {
        let mut flash = Flash::<_, 2, 8, true>::new(&Ram::default(), 16).unwrap();
        flash.write(0, &[0x3f; 8]).unwrap();
        flash.cut_power(Cut { after_bytes: 3, seed });
        assert_eq!(flash.write(0, &[0xf0; 6]), Err(FlashError::PowerLost { address: 3 }));
        assert!(flash.read(0, &mut [0]).is_err() && flash.restore_power());
        let written = contents(&mut flash);
        assert!(written[..6].iter().all(|byte| byte & 0xf0 == 0x30) && written[6..9] == [0x3f, 0x3f, 0xff]);
        flash.cut_power(Cut { after_bytes: 9, seed });
        assert!(
            flash.erase(0, 16).is_err() && flash.restore_power() && contents(&mut flash)[..8] == [0xff; 8]
        );
        written
    };
    assert_eq!(torn(0)[..6], [0x30, 0x30, 0x30, 0x3f, 0x3f, 0x3f]);
    assert!(torn(1) == torn(1) && (0..6).map(torn).collect::<std::collections::HashSet<_>>().len() > 4);
}

#[test]
fn profiles_and_budgets_see_the_callers_lines_and_erases() {
    let memory = Profiling::new(Ram::default());
    let mut flash = Flash::<_, 8, 64>::new(&memory, 256).unwrap();
    let (erased, profile) = memory.measure(|| flash.write(0, &[1; 16]).and_then(|()| flash.erase(0, 128)));
    assert_eq!((profile.totals().writes, profile.erases()), (2 + 16, 2));
    assert!(profile.lines().iter().all(|entry| entry.name.starts_with(file!())) && erased.is_ok());
    let mut over = || Budget::new().erases(1).assert(&memory, || flash.erase(0, 128).unwrap());
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(&mut over)).is_err());

    let chip =
        Chip { read_rate: 1e6, program_rate: 16.0, erase_time: Duration::from_secs(2), endurance: 1000 };
    let usage = flash.usage();
    assert_eq!((usage.time(&chip), usage.write_amplification(4)), (Duration::from_secs(9), 4.0));
    assert_eq!(usage.lifetime_years(&chip, Duration::from_secs(31_557_600)), 500.0);
    assert_eq!(usage.to_svg("<wear>").matches("#d5400b").count(), 4);
}
