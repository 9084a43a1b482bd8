//! kor_sp
