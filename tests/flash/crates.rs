//! Published storage crates, unmodified.

use aram::{
    Ram,
    flash::{Flash, FlashError},
};
use ekv::{
    config::{ALIGN, MAX_PAGE_COUNT, PAGE_SIZE},
    flash::{MemFlash, PageID},
};
use embassy_futures::block_on;
use embassy_sync::blocking_mutex::raw::NoopRawMutex;
use embedded_storage_async::nor_flash::{NorFlash, ReadNorFlash};
use sequential_storage::{
    cache::Cache,
    map::{MapConfig, MapStorage},
};

#[test]
fn sequential_storage_levels_its_wear() {
    let flash = Flash::<_, 4, 256>::new(&Ram::default(), 1024).unwrap();
    let mut map = MapStorage::<u8, _, _>::new(flash.clone(), MapConfig::new(0..1024), Cache::new_uncached());
    for value in 0..2000u32 {
        block_on(map.store_item(&mut [0; 32], &(value as u8 % 4), &value)).unwrap();
    }
    assert_eq!(block_on(map.fetch_item::<u32>(&mut [0; 32], &3)).unwrap(), Some(1999));
    let usage = flash.usage();
    assert!(
        usage.most_erases() > 20 && usage.erases.iter().all(|erases| erases + 1 >= usage.most_erases()),
        "{usage}"
    );
}

struct Pages(Flash<Ram, ALIGN, PAGE_SIZE>);

fn address(page: PageID, offset: usize) -> u32 {
    (page.index() * PAGE_SIZE + offset) as u32
}

impl ekv::flash::Flash for Pages {
    type Error = FlashError;

    fn page_count(&self) -> usize {
        self.0.capacity() / PAGE_SIZE
    }

    async fn erase(&mut self, page: PageID) -> Result<(), FlashError> {
        self.0.erase(address(page, 0), address(page, PAGE_SIZE)).await
    }

    async fn read(&mut self, page: PageID, offset: usize, data: &mut [u8]) -> Result<(), FlashError> {
        self.0.read(address(page, offset), data).await
    }

    async fn write(&mut self, page: PageID, offset: usize, data: &[u8]) -> Result<(), FlashError> {
        self.0.write(address(page, offset), data).await
    }
}

async fn fill(flash: impl ekv::flash::Flash) {
    let database = ekv::Database::<_, NoopRawMutex>::new(flash, ekv::Config::default());
    database.format().await.unwrap();
    for value in 0..300u32 {
        let mut transaction = database.write_transaction().await;
        transaction.write(&[(value * 7 % 50) as u8], &value.to_le_bytes()).await.unwrap();
        transaction.commit().await.unwrap();
    }
    let mut value = [0; 4];
    database.read_transaction().await.read(&[0], &mut value).await.unwrap();
    assert_eq!(u32::from_le_bytes(value), 250);
}

#[test]
fn ekv_counts_as_on_its_own_mock() {
    let (flash, mut mock) =
        (Flash::new(&Ram::default(), PAGE_SIZE * MAX_PAGE_COUNT).unwrap(), MemFlash::new());
    block_on(fill(Pages(flash.clone())));
    block_on(fill(&mut mock));
    let usage = flash.usage();
    let ours = [usage.reads, usage.bytes_read, usage.writes, usage.bytes_programmed, usage.total_erases()];
    assert_eq!(
        ours,
        [mock.read_count, mock.read_bytes, mock.write_count, mock.write_bytes, mock.erase_count]
            .map(|count| count as u64)
    );
}
