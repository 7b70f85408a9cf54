//! Mutexes and condition variables. C declares each as a null pointer, which is filled in on first use.

use std::cell::UnsafeCell;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::boundary::CLayout;
use crate::system::time::Time;

#[repr(transparent)]
pub struct Lazy<T>(AtomicPtr<T>);

impl<T> CLayout for Lazy<T> {}

impl<T: Default> Lazy<T> {
    fn get(&self) -> &T {
        if self.0.load(Ordering::Acquire).is_null() {
            let new = Box::into_raw(Box::default());
            if self.0.compare_exchange(ptr::null_mut(), new, Ordering::AcqRel, Ordering::Acquire).is_err() {
                // SAFETY: another thread won the race, so this box was never shared.
                drop(unsafe { Box::from_raw(new) });
            }
        }
        // SAFETY: the pointer is now a box, which C does not finalize while it is in use.
        unsafe { &*self.0.load(Ordering::Acquire) }
    }

    fn finalize(&self) {
        let old = self.0.swap(ptr::null_mut(), Ordering::AcqRel);
        if !old.is_null() {
            // SAFETY: the pointer is a box, and C has finished with it.
            drop(unsafe { Box::from_raw(old) });
        }
    }
}

/// A lock that is held from one call to another, which a Rust guard cannot be.
pub struct Lock(UnsafeCell<libc::pthread_mutex_t>);

impl Default for Lock {
    fn default() -> Self {
        Lock(libc::PTHREAD_MUTEX_INITIALIZER.into())
    }
}

/// Poison means nothing here, since a panic ends the process.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Counts its notifications, so that one sent between unlocking and waiting is not lost.
#[derive(Default)]
pub struct Condition {
    notifications: Mutex<u64>,
    notified: Condvar,
}

pub fn Tcl_MutexLock(mutex: &Lazy<Lock>) {
    // SAFETY: the mutex is initialised, and stays in its box.
    unsafe { libc::pthread_mutex_lock(mutex.get().0.get()) };
}

pub fn Tcl_MutexUnlock(mutex: &Lazy<Lock>) {
    // SAFETY: as above, and the caller holds it.
    unsafe { libc::pthread_mutex_unlock(mutex.get().0.get()) };
}

pub fn Tcl_MutexFinalize(mutex: &Lazy<Lock>) {
    mutex.finalize();
}

pub fn Tcl_GetAllocMutex() -> &'static Lazy<Lock> {
    static MUTEX: Lazy<Lock> = Lazy(AtomicPtr::new(ptr::null_mut()));
    &MUTEX
}

pub fn Tcl_ConditionWait(condition: &Lazy<Condition>, mutex: &Lazy<Lock>, timeout: Option<&Time>) {
    let condition = condition.get();
    let notifications = locked(&condition.notifications);
    let seen = *notifications;
    Tcl_MutexUnlock(mutex);
    match timeout {
        Some(&time) => drop(condition.notified.wait_timeout_while(notifications, time.into(), |count| *count == seen)),
        None => drop(condition.notified.wait_while(notifications, |count| *count == seen)),
    }
    Tcl_MutexLock(mutex);
}

pub fn Tcl_ConditionNotify(condition: &Lazy<Condition>) {
    let condition = condition.get();
    let mut notifications = locked(&condition.notifications);
    *notifications += 1;
    condition.notified.notify_all();
}

pub fn Tcl_ConditionFinalize(condition: &Lazy<Condition>) {
    condition.finalize();
}
