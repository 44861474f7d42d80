use proptest::prelude::*;

use super::check;
use crate::import::schedule::{Estimate, Link, Mode, Schedule, Task};
use crate::import::{Options, Place, names, write_model};
use crate::{Overrides, compile};

#[test]
fn any_text_stays_text() {
    let text = prop_oneof![
        "[ab\"`\\\\#{}:,.\n\r\t é½²\u{202e}\u{0}\u{85}_2-]{0,6}",
        "start|finish|after|not|before|from|2027-01-04|1e5|a_2",
        "\\PC{0,4}",
    ];
    check(
        prop::collection::vec((text.clone(), text, any::<bool>()), 1..5),
        |texts| {
            let mut schedule = Schedule {
                title: Some(texts[0].1.clone()),
                ..Schedule::default()
            };
            schedule.remarks.warn(&texts[0].1);
            for (index, (id, title, has_id)) in texts.iter().enumerate() {
                let place = Place::Line(index);
                let mode = Mode {
                    spend: Vec::new(),
                    label: has_id.then(|| id.clone()),
                    estimate: Estimate::fixed(2.into()),
                };
                schedule.tasks.push(Task {
                    id: has_id.then(|| id.clone()),
                    title: Some(title.clone()),
                    section: Some(title.clone()),
                    comment: Some(id.clone()),
                    links: (0..index)
                        .map(|it| Link::after(it.to_string(), place))
                        .collect(),
                    modes: vec![mode],
                    ..Task::new(index.to_string(), place)
                });
            }
            let text = write_model(schedule, texts[0].0.clone(), &Options::default())
                .unwrap()
                .text;
            let model = compile(&text, &Overrides::default()).model.unwrap();
            assert_eq!(model.labels.len(), texts.len(), "{text}");
            for (index, (id, title, has_id)) in texts.iter().enumerate() {
                assert_eq!(model.problem.activities[index].links.len(), index, "{text}");
                if !has_id || id != title {
                    assert_eq!(
                        model.labels[index].title.clone().unwrap_or_default(),
                        names::one_line(title)
                    );
                }
            }
        },
    );
}
