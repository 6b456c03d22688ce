//! The search over power cuts, on a store with a planted fault.

use aram::{
    Ram,
    flash::{Flash, FlashError, PowerCuts},
};
use embedded_storage::nor_flash::{NorFlash, ReadNorFlash};

type Chip = Flash<Ram, 1, 32>;

/// A log of `[value, !value]`, whose readers give up after `patience` torn records in a row.
fn last_value(flash: &mut Chip, patience: usize) -> Result<(Option<u8>, u32), FlashError> {
    let mut log = [[0; 2]; 16];
    flash.read(0, log.as_flattened_mut())?;
    let (mut last, mut torn) = (None, 0);
    for [value, check] in log {
        torn = if value == !check { 0 } else { torn + 1 };
        match torn {
            0 => last = Some(value),
            _ if torn > patience => break,
            _ => {}
        }
    }
    Ok((last, 2 * log.iter().take_while(|record| **record != [0xff; 2]).count() as u32))
}

fn store(patience: usize) -> PowerCuts<'static, Chip, Option<u8>> {
    PowerCuts::new(
        || Chip::new(&Ram::default(), 32),
        move |flash, promised| {
            let end = last_value(flash, patience)?.1;
            flash.write(end, &[42, !42]).map(|()| *promised = Some(42))
        },
        move |flash, promised| match last_value(flash, patience).unwrap().0 {
            found if promised.is_some() && found != *promised => Err("a stored value is lost"),
            _ => Ok(()),
        },
    )
}

#[test]
fn a_fault_that_needs_two_cuts_is_found_and_replayed() {
    assert_eq!(store(1).search(1, 3), Ok(7));
    let failure = store(1).search(3, 3).unwrap_err();
    assert!(
        failure.cuts.len() == 2
            && failure.to_string().contains("after run 3, the check failed: \"a stored value is lost\"")
    );
    assert_eq!(store(1).replay(&failure.cuts), Err(failure.clone()));
    assert_eq!((store(2).replay(&failure.cuts), store(2).search(2, 3)), (Ok(()), Ok(43)));
}

#[test]
fn a_broken_rule_fails_even_if_its_error_is_dropped() {
    let careless = PowerCuts::new(
        || Chip::new(&Ram::default(), 32),
        |flash, ()| flash.write(5, &[0, 0]).or(Ok::<(), ()>(())),
        |_, ()| Ok::<(), ()>(()),
    );
    assert!(careless.search(1, 1).unwrap_err().reason.contains("0x5 is written again"));
}
