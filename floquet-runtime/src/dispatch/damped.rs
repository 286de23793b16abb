//! Which method a damped point gets, and maps of them.
