//! Turns the rows' times, in any unit or none, into moments and gaps without a unit.
//!
//! The clock counts ticks, whose length is set by the stream's first gap. Gaps are given in units
//! of a typical pause between two edges of a node, which is estimated as the stream goes.
//!
//! A long jump ahead is provisional. If the stream returns from it, the clock is put back as it
//! was, so that a wild date costs only its own row. Constant time per row, and constant memory.

use bytemuck::{Pod, Zeroable};

/// After this many late rows in succession, the latest time is taken to be wrong.
const MAX_LATE_STREAK: f64 = 100.0;
/// A gap of more than this many typical pauses is a provisional jump.
const JUMP: f64 = 10.0;
/// No gap counts for more typical pauses than this.
const LONGEST_GAP: f64 = 1e4;
/// The pauses, and the rows, over which the typical pause and the ticks per row are averaged.
const WINDOW: f64 = 5000.0;
/// The numbers in a saved clock. Files of format version 2 have only the first nine.
const SAVED: usize = 18;

/// A reading of the clock, as two floats that add up to it, so that all state is of one type.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Stamp([f32; 2]);

impl Stamp {
    /// Whether the difference from any other valid stamp is finite.
    pub fn is_valid(self) -> bool {
        self.0.iter().all(|part| part.abs() <= 1e36)
    }
}

/// A moment, from which earlier ones are measured.
#[derive(Clone, Copy)]
pub struct Now {
    pub stamp: Stamp,
    pauses_per_tick: f32,
}

impl Now {
    /// The typical pauses that have passed since `earlier`.
    #[inline(always)]
    pub fn since(self, Stamp(earlier): Stamp) -> f32 {
        let ticks = (self.stamp.0[0] - earlier[0]) + (self.stamp.0[1] - earlier[1]);
        (ticks * self.pauses_per_tick).clamp(0.0, 1e9)
    }
}

/// What a row's time does to the present moment.
#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    /// The row joins the present moment, and does not see the other events of that moment.
    Join,
    /// The row begins the next moment.
    Next,
    /// The row returns from a provisional jump, which is undone.
    UndoJump,
    /// The row is taken in order after a jump to its own time. That time may be a placeholder that
    /// many rows share, so the jump's ticks are dropped before any event is stamped with them.
    DropJumpTicks,
}

/// The part of the clock that is put back when a jump is undone.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Position {
    ticks: f64,
    /// The latest time, which means something once a row has had a time.
    latest: f64,
    /// The time in one tick, or 0 until some has passed.
    tick: f64,
    /// The mean ticks per row. An undated row, or a tie taken in order, moves the clock this far.
    ticks_per_row: f64,
    /// The ties taken in order since the time last advanced.
    tied_rows: f64,
    /// The ticks that those ties took, which are deducted from the next gap.
    tied_ticks: f64,
}

impl Position {
    fn is_valid(&self) -> bool {
        let counts = [self.ticks, self.ticks_per_row, self.tied_rows, self.tied_ticks];
        self.tick >= 0.0 && counts.iter().all(|count| (0.0..=1e35).contains(count))
    }
}

#[derive(Clone, Copy)]
pub struct Clock {
    /// Whether a row sees the rows above it that have the same time.
    pub ties_in_order: bool,
    position: Position,
    /// Where the clock stood before the jump that it last made, until a later row confirms it.
    before_jump: Option<Position>,
    timed_rows: f64,
    late_rows: f64,
    /// The late rows since the time last advanced, less the rows that had the latest time.
    late_streak: f64,
    /// One over the median pause, and the number of pauses that it rests on.
    pauses_per_tick: f64,
    n_pauses: f64,
}

impl Clock {
    pub fn new() -> Self {
        Self {
            ties_in_order: false,
            position: Position { ticks_per_row: 1.0, ..Position::zeroed() },
            before_jump: None,
            timed_rows: 0.0,
            late_rows: 0.0,
            late_streak: 0.0,
            pauses_per_tick: 1.0,
            n_pauses: 0.0,
        }
    }

    #[inline(always)]
    fn reading(&self, ticks: f64) -> Now {
        let high = ticks as f32;
        let stamp = Stamp([high, (ticks - f64::from(high)) as f32]);
        Now { stamp, pauses_per_tick: self.pauses_per_tick as f32 }
    }

    #[inline(always)]
    pub fn now(&self) -> Now {
        self.reading(self.position.ticks)
    }

    /// What the clock would read at `time`.
    pub fn at(&self, time: f64) -> Now {
        self.reading(self.position.ticks + self.ticks_to(time))
    }

    pub fn latest(&self) -> Option<f64> {
        (self.timed_rows > 0.0).then_some(self.position.latest)
    }

    pub fn late_rows(&self) -> u64 {
        self.late_rows as u64
    }

    /// The ticks from the latest time to a later one.
    #[inline(always)]
    fn gap_to(&self, time: f64) -> f64 {
        let Position { latest, tick, tied_ticks, .. } = self.position;
        if tick == 0.0 {
            return tied_ticks + 1.0;
        }
        ((time - latest) / tick).min(tied_ticks + LONGEST_GAP / self.pauses_per_tick)
    }

    /// How far a row at `time` moves the clock.
    #[inline(always)]
    fn ticks_to(&self, time: f64) -> f64 {
        let Position { latest, ticks_per_row, tied_rows, tied_ticks, .. } = self.position;
        if time.is_nan() || self.timed_rows == 0.0 {
            ticks_per_row
        } else if time <= latest {
            if self.ties_in_order { ticks_per_row } else { 0.0 }
        } else if tied_rows > 0.0 {
            (self.gap_to(time) - tied_ticks).max(ticks_per_row)
        } else {
            self.gap_to(time)
        }
    }

    /// Whether one more late row shows that the latest time is wrong. At the start of a stream, it
    /// is enough that the late rows outnumber all the others.
    #[inline(always)]
    fn is_latest_refuted(&self) -> bool {
        let punctual_rows = self.timed_rows - self.late_rows;
        self.late_streak + 1.0 >= MAX_LATE_STREAK.min(punctual_rows + 1.0)
    }

    #[inline(always)]
    pub fn step_to(&self, time: f64) -> Step {
        let Position { latest, tied_rows, .. } = self.position;
        if time.is_nan() || self.timed_rows == 0.0 || time > latest {
            return Step::Next;
        }
        match self.before_jump {
            Some(before) if time < before.latest.midpoint(latest) => Step::UndoJump,
            Some(_) if self.ties_in_order && tied_rows == 0.0 => Step::DropJumpTicks,
            _ if self.ties_in_order || (time < latest && self.is_latest_refuted()) => Step::Next,
            _ => Step::Join,
        }
    }

    /// Takes back as much of a provisional jump as `step` asks for.
    #[inline(always)]
    pub fn rewind(&mut self, step: Step) {
        match (step, self.before_jump) {
            (Step::UndoJump, Some(before)) => (self.position, self.before_jump) = (before, None),
            (Step::DropJumpTicks, Some(before)) => {
                self.position.ticks = before.ticks;
                self.position.ticks_per_row = before.ticks_per_row;
            }
            _ => {}
        }
    }

    /// Moves on to a row at `time`, after [`Self::rewind`].
    #[inline(always)]
    pub fn advance(&mut self, time: f64) {
        let ticks = self.ticks_to(time);
        if time.is_nan() {
            self.position.ticks += ticks;
        } else if self.timed_rows == 0.0 {
            self.timed_rows = 1.0;
            self.position.ticks += ticks;
            self.position.latest = time;
        } else if time > self.position.latest {
            self.advance_to_later(time, ticks);
        } else {
            self.advance_to_tied_or_late(time, ticks);
        }
    }

    #[inline(always)]
    fn advance_to_later(&mut self, time: f64, ticks: f64) {
        let gap = self.gap_to(time);
        let is_jump = self.position.tick > 0.0 && ticks * self.pauses_per_tick > JUMP;
        // Several wild dates in succession are undone together.
        self.before_jump = is_jump.then(|| self.before_jump.unwrap_or(self.position));
        if self.position.tick == 0.0 {
            self.position.tick = ((time - self.position.latest) / gap).min(f64::MAX);
        }
        self.timed_rows += 1.0;
        self.average_ticks_per_row(gap, self.position.tied_rows + 1.0);
        self.position.ticks += ticks;
        self.set_latest(time);
    }

    #[inline(always)]
    fn advance_to_tied_or_late(&mut self, time: f64, ticks: f64) {
        let is_late = time < self.position.latest;
        let sets_back = is_late && self.is_latest_refuted();
        self.timed_rows += 1.0;
        self.late_rows += f64::from(is_late);
        self.late_streak = (self.late_streak + if is_late { 1.0 } else { -1.0 }).max(0.0);
        self.position.ticks += ticks;
        if self.ties_in_order {
            self.position.tied_rows += 1.0;
            self.position.tied_ticks += ticks;
        } else {
            self.average_ticks_per_row(0.0, 1.0);
        }
        if sets_back {
            self.before_jump = None;
            self.set_latest(time);
        }
    }

    #[inline(always)]
    fn set_latest(&mut self, time: f64) {
        self.position = Position { latest: time, tied_rows: 0.0, tied_ticks: 0.0, ..self.position };
        self.late_streak = 0.0;
    }

    /// Takes into the running mean that `n_rows` rows spanned `ticks`.
    #[inline(always)]
    fn average_ticks_per_row(&mut self, ticks: f64, n_rows: f64) {
        let mean = &mut self.position.ticks_per_row;
        let window = self.timed_rows.min(WINDOW).max(n_rows);
        *mean = (*mean + (ticks - n_rows * *mean) / window).max(0.0);
    }

    /// Moves the typical pause towards a node's `pause`, which is given in typical ones.
    #[inline(always)]
    pub fn observe_pause(&mut self, pause: f32) {
        if pause > 0.0 {
            self.n_pauses += 1.0;
            // The steps balance at the median, and are long while few pauses have been seen.
            let step = 1.0 + 4.0 / (self.n_pauses + 3.0).min(WINDOW);
            let factor = if pause > 1.0 { 1.0 / step } else { step };
            self.pauses_per_tick = (self.pauses_per_tick * factor).clamp(1e-15, 1e15);
        }
    }

    /// The clock as it is saved, without its rule for ties.
    pub fn to_numbers(self) -> Vec<f64> {
        let Position { ticks, latest, tick, ticks_per_row, tied_rows, tied_ticks } = self.position;
        let mut numbers = vec![ticks, latest, self.timed_rows, self.late_rows, self.late_streak];
        numbers.extend([tick, self.pauses_per_tick, self.n_pauses, ticks_per_row]);
        numbers.extend([tied_rows, tied_ticks, f64::from(self.before_jump.is_some())]);
        let before_jump = self.before_jump.unwrap_or(Position::zeroed());
        numbers.extend(bytemuck::cast::<Position, [f64; 6]>(before_jump));
        numbers
    }

    /// The inverse of [`Self::to_numbers`], or `None` if no stream could have led to `numbers`.
    pub fn from_numbers(numbers: &[f64]) -> Option<Self> {
        if ![9, SAVED].contains(&numbers.len()) {
            return None;
        }
        let mut padded = [0.0; SAVED];
        padded[..numbers.len()].copy_from_slice(numbers);
        let [ticks, latest, timed_rows, late_rows, late_streak, rest @ ..] = padded;
        let [tick, pauses_per_tick, n_pauses, ticks_per_row, rest @ ..] = rest;
        let [tied_rows, tied_ticks, has_jumped, before_jump @ ..] = rest;
        let position = Position { ticks, latest, tick, ticks_per_row, tied_rows, tied_ticks };
        let before_jump: Position = bytemuck::cast(before_jump);
        let counts = [timed_rows, late_rows, late_streak, n_pauses];
        let is_valid = position.is_valid()
            && before_jump.is_valid()
            && (1e-15..=1e15).contains(&pauses_per_tick)
            && counts.iter().all(|count| (0.0..=1e18).contains(count));
        is_valid.then_some(Self {
            ties_in_order: false,
            position,
            before_jump: (has_jumped != 0.0).then_some(before_jump),
            timed_rows,
            late_rows,
            late_streak,
            pauses_per_tick,
            n_pauses,
        })
    }
}
