use super::*;

#[test]
fn a_task_fills_its_part_of_the_job() {
    let task = Progress::start().part(0.5..1.0).part(0.0..0.5).task("Counting", 10);
    assert_eq!(task.share_of_job(), 0.5);
    task.advance(5);
    assert_eq!(task.share_of_job(), 0.625);
    task.advance(50);
    assert_eq!(task.share_of_job(), 0.75);
}

#[test]
fn the_time_left_follows_the_pace_so_far() {
    let minute = Duration::from_secs(60);
    assert_eq!(time_left(2 * minute, 0.25), ", about 6 minutes left");
    assert_eq!(time_left(minute, 0.0), "");
}
