//! The harsher chips that can be chosen.

use std::{
    pin::pin,
    task::{Context, Waker},
};

use aram::{
    flash::{Cut, Faults, Flash, FlashError, PowerCuts},
    prelude::*,
    testing::Budget,
};
use embedded_storage::nor_flash::{NorFlash, ReadNorFlash};

type Chip = Flash<Ram, 4, 16, true>;

fn chip(choose: impl FnOnce(&mut Faults)) -> Chip {
    let mut faults = Faults::default();
    choose(&mut faults);
    Chip::new(&Ram::default(), 32).unwrap().with_faults(faults)
}

fn word(flash: &mut Chip, address: u32) -> Result<[u8; 4], FlashError> {
    let mut bytes = [0; 4];
    flash.read(address, &mut bytes).map(|()| bytes)
}

fn cut(
    flash: &mut Chip,
    after_bytes: u64,
    seed: u64,
    operation: impl FnOnce(&mut Chip) -> Result<(), FlashError>,
) {
    flash.cut_power(Cut { after_bytes, seed });
    assert!(operation(flash).is_err() && flash.restore_power());
}

/// How many of some cuts clear a bit that is written as 1.
fn lost_ones<const IS_MULTIWRITE: bool>(torn_words_hold_anything: bool) -> usize {
    let mut faults = Faults::default();
    faults.torn_words_hold_anything = torn_words_hold_anything;
    let loses = |&seed: &u64| {
        let mut flash =
            Flash::<_, 4, 16, IS_MULTIWRITE>::new(&Ram::default(), 32).unwrap().with_faults(faults);
        let mut word = [0xf0; 4];
        flash.cut_power(Cut { after_bytes: 1, seed });
        assert!(flash.write(0, &word).is_err() && flash.restore_power());
        flash.read(0, &mut word).unwrap();
        word.iter().any(|byte| byte & 0xf0 != 0xf0)
    };
    (1..20).filter(loses).count()
}

#[test]
fn a_torn_word_may_lose_a_bit_that_was_written_as_one_unless_the_chip_is_multiwrite() {
    assert!(lost_ones::<false>(true) > 0);
    assert_eq!([lost_ones::<false>(false), lost_ones::<true>(false), lost_ones::<true>(true)], [0; 3]);
}

#[test]
fn a_torn_word_is_unreadable_until_it_is_erased_or_zeroed() {
    let mut flash = chip(|faults| faults.torn_words_are_unreadable = true);
    for mend in [|flash: &mut Chip| flash.erase(0, 16), |flash: &mut Chip| flash.write(4, &[0; 4])] {
        cut(&mut flash, 5, 0, |flash| flash.write(0, &[1; 12]));
        let found = [0, 4, 8].map(|address| word(&mut flash, address));
        assert_eq!(found, [Ok([1; 4]), Err(FlashError::Unreadable { address: 4 }), Ok([0xff; 4])]);
        assert!(mend(&mut flash).is_ok() && word(&mut flash, 4).is_ok());
    }
}

#[test]
fn a_cut_erase_looks_blank_and_is_not() {
    let mut flash = chip(|faults| faults.cut_erases_look_blank = true);
    flash.write(12, &[0; 4]).unwrap();
    cut(&mut flash, 1, 0, |flash| flash.erase(0, 16));
    assert_eq!(word(&mut flash, 12), Ok([0xff; 4]));
    for is_whole in [false, true] {
        flash.write(12, &[0xfe, 0xff, 0xff, 0xff]).unwrap();
        assert_eq!(word(&mut flash, 12) == Ok([0xfe, 0xff, 0xff, 0xff]), is_whole);
        flash.erase(0, 16).unwrap();
    }
}

#[test]
fn sectors_wear_out_and_reads_have_a_unit() {
    let mut flash = chip(|faults| faults.endurance = Some(2));
    assert!(flash.erase(0, 16).and(flash.erase(0, 32)).is_ok());
    flash.take_usage();
    assert_eq!((flash.erase(0, 16), flash.erase(16, 32)), (Err(FlashError::WornOut { address: 0 }), Ok(())));
    let mut flash = Flash::<_, 4, 16, false, 4>::new(&Ram::default(), 16).unwrap();
    assert_eq!(flash.read(2, &mut [0; 4]), Err(FlashError::NotAligned { address: 2, unit: 4 }));
}

#[test]
fn a_future_may_be_dropped_before_its_operation_or_after() {
    for polls in 0..4 {
        let mut flash = chip(|faults| faults.futures_wait = true);
        let is_ready = {
            let mut write = pin!(embedded_storage_async::nor_flash::NorFlash::write(&mut flash, 0, &[1; 4]));
            (0..polls).any(|_| write.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready())
        };
        assert_eq!((word(&mut flash, 0) == Ok([1; 4]), is_ready), (polls >= 2, polls == 3));
    }
}

#[test]
fn two_chips_lose_power_together_and_each_kind_of_failure_is_listed() {
    // An image goes to a second chip, and its mark to the first, in the wrong order.
    let cuts = PowerCuts::new(
        || Ok(chip(|_| {})),
        |flash, second: &mut Option<Chip>| {
            let second = second.get_or_insert_with(|| chip(|_| {}).powered_with(flash));
            flash.write(0, &[0; 4]).and_then(|()| second.write(0, &[7; 4]))
        },
        |flash, second| match (word(flash, 0).unwrap(), word(second.as_mut().unwrap(), 0).unwrap()) {
            ([0, 0, 0, 0], [0xff, 0xff, 0xff, 0xff]) => Err("no image".to_owned()),
            ([0, 0, 0, 0], image) if image != [7; 4] => Err(format!("torn image {image:?}")),
            _ => Ok(()),
        },
    );
    for failures in [cuts.failures(2, 3), cuts.sample(2, 200, 1)] {
        assert!(
            failures.len() == 2
                && failures.iter().all(|it| it.cuts.len() == 1 && cuts.replay(&it.cuts).is_err()),
            "{failures:?}"
        );
    }
}

#[test]
fn a_profile_tells_erases_from_writes() {
    let memory = Profiling::new(Ram::default());
    let mut flash = Flash::<_, 8, 64>::new(&memory, 128).unwrap();
    let mut work = || flash.erase(0, 128).and(flash.write(0, &[1; 8])).and(flash.erase(0, 64)).unwrap();
    Budget::new().erases(3).sector_erases(2).assert(&memory, &mut work);
    let profile = memory.profile();
    assert_eq!((profile.sum().erases, profile.sum().writes - profile.sum().erased_words), (3, 1));
    assert!(profile.to_string().contains("of which 24 are 3 erases"));
    let strict = std::panic::AssertUnwindSafe(|| Budget::new().sector_erases(1).assert(&memory, work));
    assert!(std::panic::catch_unwind(strict).is_err());
}
