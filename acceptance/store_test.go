package acceptance

import (
	"sync"

	"github.com/quickfixgo/quickfix"
)

// lockedStores is the library's memory store with a lock. The library reads it
// during a resend without the lock that it holds while the application sends.
type lockedStores struct{}

func (lockedStores) Create(id quickfix.SessionID) (quickfix.MessageStore, error) {
	store, err := quickfix.NewMemoryStoreFactory().Create(id)
	return &lockedStore{MessageStore: store}, err
}

type lockedStore struct {
	quickfix.MessageStore
	mu sync.Mutex
}

func (s *lockedStore) NextSenderMsgSeqNum() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.MessageStore.NextSenderMsgSeqNum()
}

func (s *lockedStore) SaveMessageAndIncrNextSenderMsgSeqNum(seqNum int, message []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.MessageStore.SaveMessageAndIncrNextSenderMsgSeqNum(seqNum, message)
}

func (s *lockedStore) IterateMessages(from, to int, visit func([]byte) error) error {
	s.mu.Lock()
	messages, err := s.GetMessages(from, to)
	s.mu.Unlock()
	for i := 0; i < len(messages) && err == nil; i++ {
		err = visit(messages[i])
	}
	return err
}
